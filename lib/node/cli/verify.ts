/** `udc verify`: checks a cover, and reports the points that it misses. */

import type { Settings } from '../../algorithms/settings.js'
import { Assigner } from '../../api/assigner.js'
import { resolveSettings } from '../../api/options.js'
import type { DiscIndex } from '../../geometry/disc-index.js'
import { formatCount, formatInteger } from '../../plot/format.js'
import { describeRadius } from './describe.js'
import { EXIT_FAILURE } from './errors.js'
import { sketchOptions } from './flags.js'
import { openSources, readInto } from './input.js'
import { print } from './output.js'
import { readCover, type CoverFileFlags } from './read-cover.js'

interface VerifyFlags extends CoverFileFlags {
  json?: boolean
}

/** A point that no disc covers. */
interface Miss {
  /** Its position among the points, counted from 1. */
  record: number
  point: number[]
  /** Its distance to the nearest centre, or null if the cover is empty. */
  distance: number | null
}

const MAX_MISSES_SHOWN = 5

export async function verify(points: string, cover: string, flags: VerifyFlags): Promise<void> {
  const settings = resolveSettings(sketchOptions(flags))
  const { dimensions } = settings
  const [pointSource, coverSource] = openSources([points, cover])
  const index = await readCover(coverSource, flags, settings)

  const first: Miss[] = []
  let [record, uncovered] = [0, 0]
  const assigner = new Assigner(index, settings, (disc, coords, at) => {
    record++
    if (disc >= 0 || ++uncovered > MAX_MISSES_SHOWN) return
    const point = coords.slice(at, at + dimensions)
    first.push({ record, point: [...point], distance: distanceToNearest(index, point) })
  })
  const counts = await readInto(assigner, [pointSource], flags, settings)

  if (uncovered > 0) process.exitCode = EXIT_FAILURE
  if (flags.json) return print(JSON.stringify({ ...counts, discs: index.size, uncovered, first }))
  const discs = `${formatCount(index.size, 'disc')} of radius ${describeRadius(settings)}`
  print(
    `${formatInteger(uncovered)} of ${formatCount(counts.points, 'point')} left uncovered by ${discs}.`,
  )
  for (const miss of first) print(`  ${describeMiss(miss, settings)}`)
  if (uncovered > MAX_MISSES_SHOWN)
    print(`  and ${formatInteger(uncovered - MAX_MISSES_SHOWN)} more`)
}

function distanceToNearest(index: DiscIndex, point: Float64Array): number | null {
  let least = Infinity
  for (let disc = 0; disc < index.size; disc++) {
    least = Math.min(least, index.distance(disc, point, 0))
  }
  return index.size > 0 ? least : null
}

/** It gives the gap, because a tiny one suggests a rounded centre and a large one a missing disc. */
function describeMiss({ record, point, distance }: Miss, { radius, sphere }: Settings): string {
  const place = `record ${formatInteger(record)} (${point.join(', ')})`
  if (distance === null) return place
  const gap = Number((distance - radius).toPrecision(4))
  return `${place} is ${gap}${sphere ? ' m' : ''} outside the nearest disc`
}
