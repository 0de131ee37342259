/**
 * The entry point for partial covers. One search and one bound serve every goal:
 *
 * 1. If the goal may well be to cover everything, the solver for whole covers runs. Its result is the
 *    answer if the goal allows so many discs, and otherwise one more plan to improve.
 * 2. Annealing finds the plan. With free placement it starts from the plan for centres at the points.
 * 3. A capped packing proves the bound.
 * 4. At effort 'exact', integer programs close the gap.
 */

import { sumOf } from '../../collections/sum.js'
import { runTask, type Task } from '../../runtime/scheduler.js'
import type { Executor, Sites } from '../job.js'
import { solveJob } from '../solve.js'
import { Cover } from '../upper/cover.js'
import { discBuilder } from '../upper/disc-builders.js'
import { sweepCover } from '../upper/greedy.js'
import { recentre } from '../upper/recentre.js'
import type { Plan } from './annealing.js'
import { CoverageBound } from './coverage-bound.js'
import { closeGap } from './exact.js'
import { finestLevel, levelsAbove, type Level } from './levels.js'
import { orderByGain } from './order.js'
import { betterOf, type PartialJob, type PartialSolution } from './problem.js'
import { proveBound } from './prove.js'
import { polish, searchLevels } from './search.js'
import { NEARLY_WHOLE, PARTIAL_BUDGETS } from './tuning.js'

/** Solves a job without blocking the event loop. An executor changes the time, not the result. */
export async function solvePartial(
  job: PartialJob,
  signal?: AbortSignal,
  executor?: Executor,
): Promise<PartialSolution> {
  const finest = await runTask(finestLevel(job.shape, job), signal)
  return new PartialSolver(job, finest, signal, executor).solve()
}

class PartialSolver {
  private readonly bound: CoverageBound
  private readonly total: number
  /** Whether the goal is to cover every item, if the number of discs allows. */
  private readonly wantsAll: boolean
  private coarsened?: Promise<Level[]>

  constructor(
    private readonly job: PartialJob,
    private readonly finest: Level,
    private readonly signal?: AbortSignal,
    private readonly executor?: Executor,
  ) {
    this.bound = new CoverageBound(job.weights, job.doubtful)
    this.total = sumOf(job.weights)
    this.wantsAll = job.goal.enough >= this.total && job.goal.minWeight === 0
  }

  async solve(): Promise<PartialSolution> {
    const { job, finest, bound, signal } = this
    const { sites, points } = job
    const nearlyWhole = await this.isNearlyWhole()
    const whole = nearlyWhole ? await this.coverAll(sites) : undefined
    let plan = whole
    if (!plan || !this.isAnswer(plan)) {
      const atPoints =
        points && (await this.search(points, nearlyWhole ? await this.coverAll(points) : undefined))
      plan = await this.search(sites, whole, atPoints)
    }
    if (plan !== whole || job.doubtful) {
      await this.run(proveBound(await this.levels(), job, plan, bound))
      if (job.effort === 'exact') plan = await closeGap(finest, job, plan, bound, signal)
    }
    return this.run(this.present(plan.cover))
  }

  private async isNearlyWhole(): Promise<boolean> {
    const { enough, minWeight, maxDiscs } = this.job.goal
    if (minWeight > 0 || enough < NEARLY_WHOLE.weight * this.total) return false
    if (maxDiscs === Infinity) return true
    const [{ index }] = await this.levels()
    let greedy = 0
    await this.run(sweepCover(index, discBuilder(index), () => greedy++))
    return maxDiscs >= NEARLY_WHOLE.discs * greedy
  }

  private async coverAll(sites?: Sites): Promise<Plan> {
    const { shape, effort, coords, slack, witnesses } = this.job
    const { source } = this.finest.index
    const job = { shape, effort, coords, slack, witnesses, sites, floorShare: 1, centres: true }
    const solution = await solveJob({ ...job, problem: 'cover' }, this.signal, this.executor)
    if (sites === this.job.sites) this.bound.addWhole(solution.lower)
    const itemOf = new Int32Array(source.length)
    for (let item = 0; item < source.length; item++) itemOf[source[item]] = item
    const cover = new Cover()
    solution.anchors!.forEach((anchor, disc) =>
      cover.push(itemOf[anchor], solution.centres!, 3 * disc),
    )
    return { cover, discs: cover.size, covered: this.total, reached: true, typicalLoss: 0 }
  }

  private isAnswer(whole: Plan): boolean {
    return this.wantsAll && whole.discs <= this.job.goal.maxDiscs
  }

  /** Searches from `start`, if there is one. A `whole` cover is a second plan to search from. */
  private async search(sites?: Sites, whole?: Plan, start?: Plan): Promise<Plan> {
    if (whole && this.isAnswer(whole)) return whole
    const { goal, effort } = this.job
    const options = { goal, sites, budget: PARTIAL_BUDGETS[effort] }
    let plan = await this.run(searchLevels(await this.levels(), options, start))
    if (whole) plan = betterOf(plan, await this.run(polish(this.finest, options, whole)), goal)
    return start ? betterOf(start, plan, goal) : plan
  }

  /** Puts each disc that may move in the middle of its points, and counts what the discs cover. */
  private *present(discs: Cover): Task<PartialSolution> {
    const { job, finest, bound } = this
    const { maxDiscs, minWeight, enough } = job.goal
    let ordered = yield* orderByGain(finest, discs, minWeight)
    if (!job.sites) {
      const { cover } = yield* recentre(finest.index, ordered.cover, true)
      ordered = yield* orderByGain(finest, cover, minWeight)
    }
    const { cover, gains, complete } = ordered
    const covered = complete ? this.total : Math.min(this.total, sumOf(gains))
    const lower = bound.fewest(Math.min(enough, covered), cover.size, complete && this.wantsAll)
    const coveredAtMost = Math.max(covered, bound.atMost(maxDiscs))
    const isBest =
      covered >= enough ||
      (minWeight > 0
        ? bound.isProfitMet(maxDiscs, minWeight, covered - minWeight * cover.size)
        : bound.isMet(maxDiscs, covered))
    return {
      centres: cover.centres.slice(0, 3 * cover.size),
      anchors: cover.anchors.map((item) => finest.index.source[item]),
      gains,
      covered,
      complete,
      lower,
      coveredAtMost,
      open: lower < cover.size || !isBest,
    }
  }

  /** They are made on first use, because a whole cover needs none. */
  private levels(): Promise<Level[]> {
    return (this.coarsened ??= this.run(levelsAbove(this.finest)))
  }

  private run<T>(task: Task<T>): Promise<T> {
    return runTask(task, this.signal)
  }
}
