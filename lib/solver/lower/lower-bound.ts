import { discSets, neighbourSets } from './arrangement.js'
import { IndependentSet } from './independent-set.js'
import { spanOf, type Job } from '../job.js'
import type { Csr } from '../../collections/csr.js'
import { Packing } from './packing.js'
import { diameter, selectItems, NeighbourIndex } from '../spatial/neighbour-index.js'
import type { Task } from '../../runtime/scheduler.js'

/** The indices at which `keep` holds. */
export function where(length: number, keep: (index: number) => unknown): Int32Array {
  const indices = new Int32Array(length)
  let count = 0
  for (let i = 0; i < length; i++) if (keep(i)) indices[count++] = i
  return indices.subarray(0, count)
}

/** Past this many items a set, listing every vertex's neighbours costs more than it tells. */
const CROWDED = 100

/** The lower bounds of a job. Each is a weight on items, numbered as in the job's scene. */
export class LowerBound {
  private constructor(
    private readonly problem: Job['problem'],
    private readonly scene: NeighbourIndex,
    readonly items: NeighbourIndex,
    /** No set holds two of these, so each needs its own. */
    readonly apart: IndependentSet,
  ) {}

  static *of({ problem, shape, witnesses }: Job, scene: NeighbourIndex): Task<LowerBound> {
    const own = witnesses ? scene.narrowedTo(yield* selectItems(witnesses, scene.source)) : scene
    const apart = new IndependentSet(own, (diameter(shape) * spanOf(problem)) / 2)
    yield* apart.sweep()
    return new LowerBound(problem, scene, own, apart)
  }

  /** 1 on each item of the independent set. */
  marks(): Uint8Array {
    return this.apart.chosen.slice()
  }

  /** A fractional packing of the marked items, against every set that there may be. */
  *pack(marks: Uint8Array, coverSize: number, sweeps: number): Task<Float64Array> {
    const { scene, items } = this
    const chosen = where(scene.size, (item) => marks[item] && items.slack[item] < Infinity)
    const { sets, numbers } = yield* this.setsOn(chosen, scene.size > CROWDED * coverSize)
    const packing = yield* Packing.of(sets, numbers.length)
    yield* packing.ascend(sweeps)
    scene.work += sets.members.length * (40 + sweeps)
    const weights = new Float64Array(scene.size)
    const feasible = yield* packing.feasible()
    feasible.forEach((weight, k) => (weights[numbers[k]] = weight))
    return weights
  }

  /** Every largest set among the chosen items, and those items in the order that the sets use. */
  *setsOn(chosen: Int32Array, crowded = false): Task<{ sets: Csr; numbers: Int32Array }> {
    let { shape } = this.scene
    const items = yield* selectItems(this.items, chosen)
    if (this.problem === 'dominating-set') {
      if (!crowded) return { sets: yield* neighbourSets(this.scene, chosen), numbers: chosen }
      // What a vertex dominates lies in a disc of twice the radius.
      const edge = diameter(shape)
      shape = { kind: shape.kind, curvature: shape.curvature * edge }
      items.coords.forEach((value, k) => (items.coords[k] = value / edge))
    }
    const scene = yield* NeighbourIndex.of(shape, items)
    return { sets: yield* discSets(scene), numbers: scene.source.map((k) => chosen[k]) }
  }
}
