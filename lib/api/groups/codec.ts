/** The state of a grouped sketch as bytes. docs/snapshot-format.md has the layout. */

import { ByteWriter, invalidSnapshot, type ByteReader } from '../../collections/bytes.js'
import { ascendingStarts } from '../../sketches/distinct-points.js'
import { crc32 } from '../../snapshot/envelope.js'
import { PointValidator } from '../point-validator.js'
import { MAX_TIME, MIN_TIME } from '../time/time-reader.js'
import { smallestOf, type GroupSettings } from './options.js'
import type { Pane, PaneStore } from './panes.js'
import { tooLarge } from './problems.js'
import type { GroupTable } from './table.js'

/** In place of a pane's count of points, this says that its states follow. */
const STATES = 0

/** A snapshot loads if its state is under this, or under twice `maxTotalBytes`. */
const ALWAYS_LOADED_BYTES = 2 ** 31

export function writeTable(table: GroupTable, out: ByteWriter): void {
  const { latest, isolated } = table.streamTime
  writeList([table.firstPeriod].filter(Number.isFinite), out)
  writeList([latest].filter(Number.isFinite), out)
  writeList(isolated, out)
  out.u32(table.slices.size)
  for (const [index, { panes }] of [...table.slices].sort(([a], [b]) => a - b)) {
    const keys = [...panes.keys()].sort()
    // Unlike bare UTF-8, JSON keeps apart keys that differ only in half of a surrogate pair.
    const text = new TextEncoder().encode(JSON.stringify(keys))
    out.f64(index)
    out.u32(text.length)
    out.bytes(text)
    for (const key of keys) writePane(table.store, panes.get(key)!, out)
  }
}

/** Fills an empty table. */
export function readTable(table: GroupTable, input: ByteReader, settings: GroupSettings): void {
  const validator = new PointValidator(smallestOf(settings.radii), () => {})
  const { periods, streamTime } = table
  const [firstSlice, lastSlice] = [MIN_TIME, MAX_TIME].map((time) => periods.sliceAt(time))
  // A period may start, and `grace` or `retain` may reach, long before the first time.
  const [firstPeriod = -Infinity] = readList(
    input,
    3 * firstSlice - periods.slicesPerPeriod,
    lastSlice,
  )
  input.check(periods.firstSliceOf(firstPeriod) <= lastSlice, 'a time is out of range')
  const [latest = -Infinity] = readList(input, MIN_TIME, MAX_TIME)
  streamTime.merge({ latest, isolated: readList(input, MIN_TIME, MAX_TIME) })
  table.dropBefore(firstPeriod)
  for (let left = input.count(16), previous = firstSlice - 1; left > 0; left--) {
    const index = input.f64()
    const slice =
      Number.isInteger(index) && index > previous && index <= lastSlice && table.openSlice(index)
    if (!slice) throw invalidSnapshot('a slice of time is repeated or out of range')
    previous = index
    for (const key of readKeys(input)) {
      input.check(!slice.panes.has(key), 'a key is repeated')
      readPane(table.store, table.openPane(slice, key), input, validator)
      // A forged state of a few bytes can take megabytes of memory.
      if (table.bytes > Math.max(ALWAYS_LOADED_BYTES, 2 * settings.maxTotalBytes)) {
        throw tooLarge(table, settings, 0)
      }
    }
  }
}

/** A number that changes when a pane gains a point that changes its state. */
export function fingerprint(store: PaneStore, pane: Pane): number {
  store.tidy(pane)
  if (!pane.states) return pane.length
  const out = new ByteWriter()
  for (const state of pane.states) state.write(out)
  return -1 - crc32(out.finish())
}

function writePane(store: PaneStore, pane: Pane, out: ByteWriter): void {
  const { dimensions } = store
  store.tidy(pane)
  out.u32(pane.states ? STATES : pane.length)
  if (pane.states) return pane.states.forEach((state) => state.write(out))
  const coords = store.view(pane)
  for (const start of ascendingStarts(coords, pane.length, dimensions)) {
    for (let axis = 0; axis < dimensions; axis++) out.f64(coords[start + axis])
  }
}

function readPane(
  store: PaneStore,
  pane: Pane,
  input: ByteReader,
  validator: PointValidator,
): void {
  const count = input.count(store.dimensions * Float64Array.BYTES_PER_ELEMENT)
  if (count === STATES) {
    for (const state of store.statesOf(pane)) state.read(input)
    return store.charge(pane)
  }
  input.check(count <= store.maxPoints, 'it holds more than its options allow')
  const coords = new Float64Array(count * store.dimensions)
  for (let at = 0; at < coords.length; at++) coords[at] = input.f64()
  try {
    validator.add({ coords, dimensions: store.dimensions })
  } catch {
    throw invalidSnapshot('a point is out of range')
  }
  for (let i = 0; i < count; i++) store.add(pane, coords, i)
}

function readKeys(input: ByteReader): string[] {
  const text = new TextDecoder().decode(input.bytes(input.u32()))
  let keys: unknown
  try {
    keys = JSON.parse(text)
  } catch {
    // Refused below, like any other value that is not a list of keys.
  }
  const valid =
    Array.isArray(keys) && keys.length > 0 && keys.every((key) => typeof key === 'string')
  input.check(valid, 'its keys are not a list of texts')
  return keys as string[]
}

function writeList(values: readonly number[], out: ByteWriter): void {
  out.u32(values.length)
  for (const value of values) out.f64(value)
}

/** Reads ascending integers from `least` to `most`. */
function readList(input: ByteReader, least: number, most: number): number[] {
  return Array.from({ length: input.count(8) }, () => {
    const value = input.f64()
    input.check(
      Number.isInteger(value) && value >= least && value <= most,
      'a time is out of range',
    )
    least = value + 1
    return value
  })
}
