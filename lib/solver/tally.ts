import { gather } from '../collections/lists.js'
import { inRanges, type Task } from '../runtime/scheduler.js'
import type { Job, Solution } from './job.js'
import type { NeighbourIndex } from './spatial/neighbour-index.js'
import { Cover } from './upper/cover.js'
import { recentre } from './upper/recentre.js'

/**
 * Adds up the solutions of a job's components. Its methods take items by their numbers in the
 * index, and the solution that it returns numbers them as the job does.
 */
export class JobTally {
  private lower = 0
  private upper = 0
  private open = 0
  private work = 0
  private readonly lowerShares: Float32Array
  private readonly upperShares: Float32Array
  private cover = new Cover()

  constructor(
    private readonly job: Job,
    private readonly index: NeighbourIndex,
  ) {
    this.lowerShares = new Float32Array(index.size)
    this.upperShares = new Float32Array(index.size)
  }

  /** Adds the sets of a cover and the items of an independent set, in the closed components only. */
  *addGreedy(
    cover: Cover,
    independent: Int32Array,
    isClosed: (item: number) => boolean,
  ): Task<void> {
    yield* inRanges(independent.length, (from, to) =>
      this.addWitnesses(independent.subarray(from, to), isClosed),
    )
    yield* inRanges(cover.size, (from, to) => this.addSets(cover, from, to, isClosed))
  }

  /** Shares a bound among all the items, in proportion to their weights. */
  shareLower(lower: number, weights: ArrayLike<number>): void {
    const { size, source } = this.index
    let sum = 0
    for (let item = 0; item < size; item++) sum += weights[item]
    for (let item = 0; item < size; item++) {
      this.lowerShares[source[item]] = (weights[item] * lower) / (sum || 1)
    }
    this.lower = lower
  }

  addSet(anchor: number, centres: ArrayLike<number>, at: number): void {
    this.upperShares[this.index.source[anchor]]++
    this.upper++
    if (this.job.centres) this.cover.push(anchor, centres, at)
  }

  addPart(items: Int32Array, part: Solution): void {
    const { source } = this.index
    for (let k = 0; k < items.length; k++) {
      this.lowerShares[source[items[k]]] = part.lowerShares[k]
      this.upperShares[source[items[k]]] = part.upperShares[k]
    }
    part.anchors?.forEach((anchor, set) => this.cover.push(items[anchor], part.centres!, 3 * set))
    this.lower += part.lower
    this.upper += part.upper
    this.open += part.open
    this.work += part.work
  }

  /** The solution, with each disc that may move put in the middle of its points. */
  *finish(): Task<Solution> {
    if (this.job.centres) {
      const { cover, covered } = yield* recentre(this.index, this.cover, !this.job.sites)
      // This is the final check: no cover is returned unless it was seen to hold every item.
      if (covered.includes(0)) throw new Error('udc-stream has a bug: a cover missed a point')
      this.cover = cover
      this.upper = this.cover.size
    }
    return this.solution()
  }

  solution(): Solution {
    const { lower, upper, open, lowerShares, upperShares, cover, index } = this
    // The meter did not see the items being made and sorted, so that work is estimated here.
    const work = this.work + index.meter.steps + 100 * index.size + 4000
    const solution = { lower, upper, open, work, lowerShares, upperShares }
    if (!this.job.centres) return solution
    const anchors = gather(index.source, cover.anchors)
    return { ...solution, anchors, centres: cover.centres.slice(0, 3 * cover.size) }
  }

  private addWitnesses(items: Int32Array, isClosed: (item: number) => boolean): void {
    for (let k = 0; k < items.length; k++) {
      if (!isClosed(items[k])) continue
      this.lowerShares[this.index.source[items[k]]] = 1
      this.lower++
    }
  }

  private addSets(
    { anchors, centres }: Cover,
    from: number,
    to: number,
    isClosed: (item: number) => boolean,
  ): void {
    for (let set = from; set < to; set++) {
      if (isClosed(anchors[set])) this.addSet(anchors[set], centres, 3 * set)
    }
  }
}
