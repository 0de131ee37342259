import { Readable } from 'node:stream'
import { createSketch, udcEstimator } from '../../../lib/index.js'

export const MINUTE = 60_000
export const HOUR = 60 * MINUTE
export const START = Date.UTC(2024, 0, 1)
export const iso = (ms) => new Date(ms).toISOString()

export function sketchOf(records, options) {
  const sketch = createSketch(options)
  for (const record of records) sketch.add(record)
  return sketch
}

/** Records `{ x, y, id, at }` as one batch. */
export const batchOf = (records) => ({
  coords: Float64Array.from(records.flatMap(({ x, y }) => [x, y])),
  kept: new Map(['id', 'at'].map((name) => [name, records.map((record) => record[name])])),
})

export const hex = (sketch) => Buffer.from(sketch.toBytes()).toString('hex')

/** Runs an estimator to its end. */
export async function run(inputs, options) {
  const estimator = udcEstimator(options)
  const warnings = []
  estimator.on('warning', (warning) => warnings.push(warning))
  const estimates = await Readable.from(inputs).pipe(estimator).toArray()
  return { estimator, estimates, warnings }
}

/**
 * The records of each group, found without the package: every period is tried for every record.
 * `period` and `slide` are in milliseconds.
 */
export function split(records, { by, time, period, slide = period }) {
  const groups = new Map()
  for (const record of records) {
    const key = by === undefined ? {} : { key: String(record[by]) }
    const labels = time === undefined ? [key] : []
    const at = record[time]
    for (let start = slide * Math.floor(at / slide); start + period > at; start -= slide) {
      labels.push({ ...key, start: iso(start), end: iso(start + period) })
    }
    for (const label of labels) {
      const name = nameOf(label)
      if (!groups.has(name)) groups.set(name, { label, members: [] })
      groups.get(name).members.push(record)
    }
  }
  return [...groups.values()]
}

export const nameOf = ({ start, key, radius }) => JSON.stringify([start, key, radius])

/** Estimates under the names of their groups, for a comparison that ignores their order. */
export const byName = (estimates) =>
  estimates.map((estimate) => [nameOf(estimate), estimate]).sort(([a], [b]) => (a < b ? -1 : 1))

/** What plain sketches say of each group's records. */
export async function plainEstimates(groups, { radius, ...options }) {
  const estimates = []
  for (const { label, members } of groups) {
    for (const one of [radius].flat()) {
      const estimate = await sketchOf(members, { ...options, radius: one }).estimate()
      estimates.push({ ...label, ...(Array.isArray(radius) && { radius: one }), ...estimate })
    }
  }
  return estimates
}
