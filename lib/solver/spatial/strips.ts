/**
 * The layout behind a NeighbourIndex. Space is cut into strips that run along x and are as wide as
 * the longest query, and the items are numbered strip by strip in order of x. An item's neighbours
 * then lie in a few runs of consecutive numbers: one in its own strip and one in each adjacent one.
 *
 *     ---------------------------------------
 *       .   .  [ .    .   .   . ]  .     .       a run in the strip above
 *     ---------------------------------------
 *      .    .  [.   | o  o | .  ]    .  .        a group (o), and the run around it
 *     ---------------------------------------
 *        .     [  .     .     . ] .    .         a run in the strip below
 *     ---------------------------------------
 *
 * The items of a strip with the same ⌊x⌋ form a group, and share one list of runs. On the sphere a
 * strip is a box in y and z, and has eight adjacent strips.
 */

import { groupBy } from '../../collections/csr.js'
import { gather, IntList } from '../../collections/lists.js'
import { sortPoints } from '../../collections/sort.js'
import { inRanges, type Task } from '../../runtime/scheduler.js'
import type { WorkMeter } from '../work-meter.js'

export interface Strips {
  /** For each item, its position in the input. */
  source: Int32Array
  /** The items in order of x. */
  sweep: Int32Array
  groupOf: Int32Array
  /** Group g has the runs from `runs[k]` up to `runs[k + 1]`, for every even k from `firstRun[g]`. */
  firstRun: Int32Array
  runs: Int32Array
}

/** What a step in z adds to a strip's key. It is 2³² over the golden ratio, which scatters well. */
const LAYER = 0x9e3779b1 | 0

/** What to add to a strip's key to get the keys of itself and of the adjacent strips. */
const ADJACENT_IN_PLANE = [-1, 0, 1]
const ADJACENT_IN_SPACE = [-LAYER, 0, LAYER].flatMap((layer) => [layer - 1, layer, layer + 1])

/** Items that are numbered strip by strip, in order of x. */
export interface StripOrder extends Pick<Strips, 'source' | 'sweep'> {
  stripsByKey: Map<number, number>
  /** Strip s has the items from `first[s]` up to `first[s + 1]`. */
  first: Int32Array
}

export function* orderByStrips(coords: Float64Array, width: number): Task<StripOrder> {
  const size = coords.length / 3
  const byX = yield* sortPoints(coords)
  const stripsByKey = new Map<number, number>()
  const stripOf = new Int32Array(size)
  yield* inRanges(size, (from, to) => {
    labelStrips(coords, width, byX.subarray(from, to), stripsByKey, stripOf.subarray(from, to))
  })
  const { first, members } = yield* groupBy(stripOf, stripsByKey.size)
  const source = gather(byX, members)
  yield
  // The strip of each item is not needed again, so its memory is reused.
  return { source, sweep: invert(members, stripOf), stripsByKey, first }
}

/** Writes the number of each item's strip, and numbers the strips that are new. */
function labelStrips(
  coords: Float64Array,
  width: number,
  items: Int32Array,
  stripsByKey: Map<number, number>,
  out: Int32Array,
): void {
  for (let k = 0; k < items.length; k++) {
    const at = 3 * items[k]
    const key = stripKey(Math.floor(coords[at + 1] / width), Math.floor(coords[at + 2] / width))
    let strip = stripsByKey.get(key)
    if (strip === undefined) stripsByKey.set(key, (strip = stripsByKey.size))
    out[k] = strip
  }
}

function invert(permutation: Int32Array, out: Int32Array): Int32Array {
  for (let k = 0; k < permutation.length; k++) out[permutation[k]] = k
  return out
}

/** Finds the runs that hold everything within `range` of each group. `coords` is in strip order. */
export function* buildStrips(
  { source, sweep, stripsByKey, first }: StripOrder,
  coords: Float64Array,
  range: number,
  planar: boolean,
  meter: WorkMeter,
): Task<Strips> {
  const finder = new RunFinder(coords, range, countGroups(coords, first), meter)
  const offsets = planar ? ADJACENT_IN_PLANE : ADJACENT_IN_SPACE
  for (const [key, strip] of stripsByKey) {
    const cursors = cursorsAround(key, offsets, stripsByKey, first)
    for (let start = first[strip]; start < first[strip + 1];) {
      start = finder.addGroups(start, first[strip + 1], cursors)
      if (meter.shouldYield()) yield
    }
  }
  const { groupOf, firstRun, runs } = finder
  firstRun.push(runs.length)
  return { source, sweep, groupOf, firstRun: firstRun.values, runs: runs.view() }
}

/** Distant strips may share a key. That only merges them, and costs a few distance tests. */
export function stripKey(row: number, layer: number): number {
  return ((row | 0) + Math.imul(layer | 0, LAYER)) | 0
}

/** A run that slides along a strip, whose items stop at `end`. */
interface Cursor {
  from: number
  to: number
  end: number
}

function countGroups(coords: Float64Array, first: Int32Array): number {
  let count = first.length - 1
  for (let strip = 0; strip < first.length - 1; strip++) {
    for (let item = first[strip] + 1; item < first[strip + 1]; item++) {
      count += Number(Math.floor(coords[3 * item]) !== Math.floor(coords[3 * item - 3]))
    }
  }
  return count
}

function cursorsAround(
  key: number,
  offsets: number[],
  stripsByKey: Map<number, number>,
  first: Int32Array,
): Cursor[] {
  const cursors: Cursor[] = []
  for (let k = 0; k < offsets.length; k++) {
    const strip = stripsByKey.get((key + offsets[k]) | 0)
    if (strip === undefined) continue
    cursors.push({ from: first[strip], to: first[strip], end: first[strip + 1] })
  }
  return cursors
}

class RunFinder {
  readonly groupOf: Int32Array
  readonly firstRun = new IntList()
  readonly runs = new IntList()

  constructor(
    private readonly coords: Float64Array,
    private readonly range: number,
    groupCount: number,
    private readonly meter: WorkMeter,
  ) {
    this.groupOf = new Int32Array(coords.length / 3)
    this.firstRun.reserve(groupCount + 1)
    // In the plane a group has at most three runs, and on the sphere it seldom has more.
    this.runs.reserve(6 * groupCount)
  }

  /** Records groups from item `start` on until it is time to pause, and returns the next item. */
  addGroups(start: number, stripEnd: number, cursors: Cursor[]): number {
    while (start < stripEnd && !this.meter.isDue) {
      const end = this.addGroup(start, stripEnd, cursors)
      this.meter.steps += 16 + end - start
      start = end
    }
    return start
  }

  /** Records the group that begins at item `start`, and returns the first item after it. */
  private addGroup(start: number, stripEnd: number, cursors: Cursor[]): number {
    const { coords, groupOf, range, runs } = this
    const group = this.firstRun.length
    const left = coords[3 * start]
    const limit = Math.floor(left) + 1
    let end = start
    while (end < stripEnd && coords[3 * end] < limit) groupOf[end++] = group
    this.firstRun.push(runs.length)
    const right = coords[3 * (end - 1)]
    for (let k = 0; k < cursors.length; k++) {
      const cursor = cursors[k]
      let { from, to } = cursor
      while (from < cursor.end && left - coords[3 * from] > range) from++
      while (to < cursor.end && coords[3 * to] - right <= range) to++
      cursor.from = from
      cursor.to = to
      if (from === to) continue
      runs.push(from)
      runs.push(to)
    }
    return end
  }
}
