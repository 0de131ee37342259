/**
 * Effort 'exact' for a partial cover. It solves the maximal covering location problem (Church and
 * ReVelle, 1974) as an integer program, over every maximal set of items that a disc can hold:
 *
 *     maximise Σ weight(i) z(i) − price × Σ y(S),   where z(i) ≤ Σ y(S) over the sets S that hold i,
 *     Σ y(S) ≤ k,   0 ≤ z ≤ 1,   and each y is 0 or 1.
 *
 * The program's sets are slightly too large, so its bound holds for the real problem. For the same
 * reason its solution is only a proposal, from which real discs are built.
 */

import type { Csr } from '../../collections/csr.js'
import { IntList, where } from '../../collections/lists.js'
import { sumOf } from '../../collections/sum.js'
import { runTask } from '../../runtime/scheduler.js'
import { buildSet } from '../exact/exact-cover.js'
import { fitsWhole, minimise } from '../exact/integer-program.js'
import type { Sites } from '../job.js'
import { DiscFamily } from '../lower/set-families.js'
import { SiteFamily } from '../lower/site-family.js'
import { setBuilderFor } from '../upper/choose-builder.js'
import { Cover } from '../upper/cover.js'
import { Annealing, type Plan } from './annealing.js'
import type { CoverageBound, Line } from './coverage-bound.js'
import type { Level } from './levels.js'
import { betterOf, DISCOUNT, type PartialJob } from './problem.js'
import { EXACT } from './tuning.js'

/** The weights are scaled to about this total, so that the tolerances of HiGHS are small beside it. */
const SCALED_TOTAL = 2 ** 20

/** What those tolerances may cost the bound, in scaled weight, for the program and for each row. */
const ERROR = { program: 1e-2, row: 1e-6 }

/** Returns the best plan that the programs find, and adds what they prove to `bound`. */
export async function closeGap(
  level: Level,
  { goal, sites }: PartialJob,
  plan: Plan,
  bound: CoverageBound,
  signal?: AbortSignal,
): Promise<Plan> {
  let program: Promise<CoverageProgram | undefined> | undefined
  /** Returns whether the plan has improved. */
  const solve = async (maxDiscs: number, price: number): Promise<boolean> => {
    const result = await (
      await (program ??= CoverageProgram.of(level, sites, signal))
    )?.solve(maxDiscs, price)
    if (!result) return false
    bound.add(result.line)
    const annealing = new Annealing(level.index, level.weights, goal, sites)
    await runTask(annealing.start(result.cover), signal)
    const before = plan
    return (plan = betterOf(plan, annealing.plan(), goal)) !== before
  }
  if (!plan.reached && (goal.minWeight > 0 || !bound.isMet(goal.maxDiscs, plan.covered))) {
    await solve(goal.maxDiscs, goal.minWeight * (1 - DISCOUNT))
  }
  while (bound.fewest(Math.min(goal.enough, plan.covered), plan.discs) < plan.discs) {
    if (!(await solve(plan.discs - 1, 0))) break
  }
  return plan
}

class CoverageProgram {
  private constructor(
    private readonly level: Level,
    private readonly sets: Csr,
    private readonly sites?: Sites,
  ) {}

  /** Returns nothing if the program would be too large. */
  static async of(
    level: Level,
    sites?: Sites,
    signal?: AbortSignal,
  ): Promise<CoverageProgram | undefined> {
    const { index } = level
    if (index.size === 0) return
    const atSites = sites && new SiteFamily(index, sites)
    if (atSites ? index.size > EXACT.maxItemsWithSites || atSites.isDense() : !fitsWhole(index))
      return
    const family = atSites ?? new DiscFamily(index)
    const sets = await runTask(family.list(where(index.size, () => true)), signal)
    return sets.members.length > EXACT.maxEntries
      ? undefined
      : new CoverageProgram(level, sets, sites)
  }

  /** Finds the discs, at most `maxDiscs`, whose weight exceeds their price by the most. */
  async solve(maxDiscs: number, price: number): Promise<{ line: Line; cover: Cover }> {
    const { weights } = this.level
    const { first, members } = this.sets
    const setCount = first.length - 1
    const scale = 2 ** Math.floor(Math.log2(SCALED_TOTAL / sumOf(weights)))
    // The columns are the sets and then the items. Each item has a row, and the last row counts discs.
    const [starts, rows] = [new IntList(), new IntList()]
    for (let set = 0; set < setCount; set++) {
      starts.push(rows.length)
      for (let k = first[set]; k < first[set + 1]; k++) rows.push(members[k])
      rows.push(weights.length)
    }
    const setEntries = rows.length
    for (let item = 0; item < weights.length; item++) {
      starts.push(rows.length)
      rows.push(item)
    }
    starts.push(rows.length)
    const costs = new Float64Array(setCount + weights.length).fill(scale * price)
    costs.set(
      weights.map((weight) => -scale * weight),
      setCount,
    )
    const { bound, values } = await minimise({
      columns: { first: starts.view(), members: rows.view() },
      coefficients: new Float64Array(rows.length).fill(1).fill(-1, setEntries),
      costs,
      integers: setCount,
      rowLower: new Float64Array(weights.length + 1),
      rowUpper: new Float64Array(weights.length + 1).fill(Infinity).fill(maxDiscs, weights.length),
    })
    const intercept = (ERROR.program + ERROR.row * weights.length - bound) / scale
    const cover = this.discsFor(where(setCount, (set) => values[set] > 0.5))
    return { line: { intercept, slope: price, maxDiscs }, cover }
  }

  private discsFor(chosen: Int32Array): Cover {
    const { first, members } = this.sets
    const builder = setBuilderFor({ problem: 'cover', sites: this.sites }, this.level.index)
    const cover = new Cover()
    for (const set of chosen) {
      const group = members.subarray(first[set], first[set + 1])
      buildSet(builder, group)
      cover.push(group[0], builder.centre)
    }
    return cover
  }
}
