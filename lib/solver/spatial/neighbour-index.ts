import { TOLERANCE, type Shape } from '../../geometry/space.js'
import type { Items } from '../job.js'
import { IntList } from '../../collections/lists.js'
import { sortPoints } from '../../collections/sort.js'
import { groupBy } from '../../collections/csr.js'
import type { Task } from '../../runtime/scheduler.js'

/** How many items a loop over all of them handles between pauses, less one. */
export const PAUSE_MASK = (1 << 13) - 1

/** The straight-line distance between the two ends of a disc's diameter. */
export function diameter({ curvature }: Shape): number {
  return Math.sqrt(4 - curvature * curvature)
}

/** The given items, in the given order. */
export function* selectItems({ coords, slack }: Items, indices: Int32Array): Task<Items> {
  const picked = {
    coords: new Float64Array(3 * indices.length),
    slack: new Float64Array(indices.length),
  }
  for (let i = 0; i < indices.length; i++) {
    for (let axis = 0; axis < 3; axis++) picked.coords[3 * i + axis] = coords[3 * indices[i] + axis]
    picked.slack[i] = slack[indices[i]]
    if ((i & PAUSE_MASK) === PAUSE_MASK) yield
  }
  return picked
}

/**
 * Items, indexed to find those that could share a disc. Space is cut into tubes along x, and each
 * tube is sorted by x, so an item's neighbours lie in a few runs of consecutive items. The items of
 * a tube with the same ⌊x⌋ form a group, and share one list of runs.
 *
 * The order of the input leaves no trace in the numbering.
 */
export class NeighbourIndex implements Items {
  readonly size: number
  readonly square: boolean
  /** How far `near` can see. */
  readonly range: number
  readonly coords: Float64Array
  readonly slack: Float64Array
  /** Each item's index in the input. */
  readonly source: Int32Array
  /** The items in order of x. */
  readonly sweep: Int32Array
  readonly groupOf: Int32Array
  /** Group g has the runs `runs[k]` up to `runs[k + 1]`, for even k from `firstRun[g]`. */
  readonly firstRun = new IntList()
  readonly runs = new IntList()
  /** Items looked at so far: the unit in which searches count their effort. */
  work = 0
  private pausedAt = 0

  private constructor(
    readonly shape: Shape,
    { slack }: Items,
    span: number,
  ) {
    const n = (this.size = slack.length)
    let most = 0
    for (let i = 0; i < n; i++) if (slack[i] > most) most = slack[i]
    this.square = shape.kind === 'square'
    this.range = span * (1 + 4 * TOLERANCE) + 2 * most
    this.coords = new Float64Array(3 * n)
    this.slack = new Float64Array(n)
    this.source = new Int32Array(n)
    this.sweep = new Int32Array(n)
    this.groupOf = new Int32Array(n)
  }

  /** `span` is the largest limit that `near` will be given. */
  static *of(shape: Shape, items: Items, span = 2): Task<NeighbourIndex> {
    const scene = new NeighbourIndex(shape, items, span)
    const byX = yield* sortPoints(items.coords)
    const tubes = new Map<number, number>()
    const tubeOf = new Int32Array(scene.size)
    for (let i = 0; i < scene.size; i++) {
      const key = scene.tubeKey(items.coords, byX[i])
      let tube = tubes.get(key)
      if (tube === undefined) tubes.set(key, (tube = tubes.size))
      tubeOf[i] = tube
      if ((i & PAUSE_MASK) === PAUSE_MASK) yield
    }
    const { first, members } = yield* groupBy(tubeOf, tubes.size)
    for (let i = 0; i < scene.size; i++) {
      const from = (scene.source[i] = byX[members[i]])
      scene.sweep[members[i]] = i
      scene.slack[i] = items.slack[from]
      for (let axis = 0; axis < 3; axis++)
        scene.coords[3 * i + axis] = items.coords[3 * from + axis]
      if ((i & PAUSE_MASK) === PAUSE_MASK) yield
    }
    yield* scene.link(tubes, first)
    return scene
  }

  /** The same index over other items, each of which stands for some of the points of this one's. */
  narrowedTo({ coords, slack }: Items): NeighbourIndex {
    return Object.assign(Object.create(NeighbourIndex.prototype) as NeighbourIndex, this, {
      coords,
      slack,
    })
  }

  /** Whether enough work has been done since it last said so that a task should yield. */
  get due(): boolean {
    if (this.work - this.pausedAt < 100_000) return false
    this.pausedAt = this.work
    return true
  }

  /** The square of the distance from an item to a place. */
  distance2(item: number, x: number, y: number, z: number): number {
    const dx = this.coords[3 * item] - x
    const dy = this.coords[3 * item + 1] - y
    const dz = this.coords[3 * item + 2] - z
    return this.square ? Math.max(dx * dx, dy * dy) : dx * dx + dy * dy + dz * dz
  }

  between2(a: number, b: number): number {
    const { coords } = this
    return this.distance2(a, coords[3 * b], coords[3 * b + 1], coords[3 * b + 2])
  }

  /**
   * Lists the items within `limit` + `sign` × (both slacks) of an item. With a sign of 1 those are
   * all that may be so close, and with −1 those that surely are.
   */
  near(item: number, limit: number, sign: number, out: IntList): void {
    const { coords, slack } = this
    const runs = this.runs.values
    const group = this.groupOf[item]
    const x = coords[3 * item]
    const y = coords[3 * item + 1]
    const z = coords[3 * item + 2]
    const own = slack[item]
    let count = 0
    for (let k = this.firstRun.values[group]; k < this.firstRun.values[group + 1]; k += 2) {
      const end = runs[k + 1]
      out.reserve(count + end - runs[k])
      const found = out.values
      this.work += end - runs[k] + 4
      for (let other = runs[k]; other < end; other++) {
        // The slacks are added first, so that both items of a pair get the same answer.
        const reach = limit + sign * (own + slack[other])
        // Written always and kept sometimes, which spares a branch that cannot be predicted.
        found[count] = other
        count += Number(this.distance2(other, x, y, z) <= reach * Math.abs(reach))
      }
    }
    out.length = count
  }

  /** Distant tubes may share a key. That only merges them, and costs a few distance checks. */
  private tubeKey(coords: Float64Array, item: number): number {
    const width = this.range * 1.001
    const row = Math.floor(coords[3 * item + 1] / width) | 0
    return (row + Math.imul(Math.floor(coords[3 * item + 2] / width) | 0, LAYER)) | 0
  }

  private *link(tubes: Map<number, number>, first: Int32Array): Task<void> {
    const offsets = this.shape.curvature === 0 ? [-1, 0, 1] : AROUND
    const cursors: Cursor[] = []
    for (const [key, tube] of tubes) {
      cursors.length = 0
      for (const offset of offsets) {
        const other = tubes.get((key + offset) | 0)
        if (other === undefined) continue
        cursors.push({ from: first[other], to: first[other], end: first[other + 1] })
      }
      for (let item = first[tube]; item < first[tube + 1];) {
        item = this.linkGroup(item, first[tube + 1], cursors)
        if (this.due) yield
      }
    }
    this.firstRun.push(this.runs.length)
  }

  /** Returns the item after the group. */
  private linkGroup(start: number, tubeEnd: number, cursors: Cursor[]): number {
    const { coords, range } = this
    const column = Math.floor(coords[3 * start])
    let end = start
    while (end < tubeEnd && coords[3 * end] < column + 1) this.groupOf[end++] = this.firstRun.length
    this.firstRun.push(this.runs.length)
    const left = coords[3 * start]
    const right = coords[3 * end - 3]
    for (const cursor of cursors) {
      while (cursor.from < cursor.end && left - coords[3 * cursor.from] > range) cursor.from++
      while (cursor.to < cursor.end && coords[3 * cursor.to] - right <= range) cursor.to++
      if (cursor.from === cursor.to) continue
      this.runs.push(cursor.from)
      this.runs.push(cursor.to)
    }
    this.work += 16 + end - start
    return end
  }
}

interface Cursor {
  from: number
  to: number
  end: number
}

const LAYER = 0x9e3779b1 | 0
const AROUND = [-LAYER, 0, LAYER].flatMap((layer) => [layer - 1, layer, layer + 1])
