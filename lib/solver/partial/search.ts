/**
 * Searches for a partial cover through the levels, from the coarsest to the finest.
 *
 * On each level the budget goes into several runs of annealing, if it is large enough for that. Each
 * run gets some parts of the ground right and others wrong. So at the higher efforts their plans are
 * then recombined, as in a memetic algorithm (Moscato, 1989): a child has the discs of one plan on one
 * side of a random line, and those of another on the other side. A short, cool run mends the seam.
 */

import { Random } from '../../collections/random.js'
import type { Task } from '../../runtime/scheduler.js'
import type { Sites } from '../job.js'
import type { NeighbourIndex } from '../spatial/neighbour-index.js'
import { Cover } from '../upper/cover.js'
import { anchorDiscs } from './anchors.js'
import { Annealing, type Plan } from './annealing.js'
import { searchedAs, type Level } from './levels.js'
import { betterOf, isBetter, type Goal } from './problem.js'
import { ANNEALING, POPULATION, type PartialBudget } from './tuning.js'

export interface SearchOptions {
  goal: Goal
  budget: PartialBudget
  sites?: Sites
}

export function* searchLevels(levels: Level[], options: SearchOptions, start?: Plan): Task<Plan> {
  let plan = start
  let heat = 1
  for (const level of levels) {
    const { index, sites } = yield* searchedAs(level, options.sites)
    const centres = plan?.cover.centres.subarray(0, 3 * plan.discs) ?? new Float64Array(0)
    const search = new LevelSearch(index, level.weights, { ...options, sites }, heat)
    // More levels get more steps in all, but fewer each.
    plan = yield* search.run(yield* anchorDiscs(index, centres), levels.length ** (-2 / 3))
    heat *= ANNEALING.heatPerLevel
  }
  return plan!
}

/** Improves a good plan on one level, with one cool run that keeps its arrangement. */
export function* polish(
  { index, weights }: Level,
  { goal, budget, sites }: SearchOptions,
  start: Plan,
): Task<Plan> {
  const annealing = new Annealing(index, weights, goal, sites)
  yield* annealing.start(start.cover)
  const { length, heat } = ANNEALING.polish
  yield* annealing.run(length * budget.steps, length * budget.movesPerItem * index.size, heat)
  return annealing.plan()
}

class LevelSearch {
  private readonly random = new Random()
  private readonly population: Plan[] = []

  constructor(
    private readonly index: NeighbourIndex,
    private readonly weights: Float64Array,
    private readonly options: SearchOptions,
    private readonly heat: number,
  ) {}

  /** `share` multiplies the steps of the budget. */
  *run(start: Cover, share: number): Task<Plan> {
    const { population, heat } = this
    const { budget } = this.options
    let annealing = yield* this.startFrom(start)
    const { discs, cover } = annealing.plan()
    const total = share * Math.max(budget.steps, budget.stepsPerDisc * discs)
    const affordable = Math.floor(total / POPULATION.stepsPerDisc / Math.max(1, discs))
    const runs = Math.min(Math.max(1, affordable), POPULATION.maxSize)
    const [steps, moves] = [total / runs, (budget.movesPerItem * this.index.size) / runs]
    while (population.length < runs && !this.hasConverged()) {
      if (population.length > 0) annealing = yield* this.startFrom(cover)
      yield* annealing.run(steps, moves, heat)
      population.push(annealing.plan())
    }
    const children = runs < 2 || this.hasConverged() ? 0 : budget.childrenPerRun * runs
    const { length } = ANNEALING.polish
    for (let child = 0; child < children; child++) yield* this.breed(length * steps, length * moves)
    return this.best()
  }

  /** The child replaces the worse of its parents if it is better, unless it repeats a known plan. */
  private *breed(steps: number, moves: number): Task<void> {
    const { population, random } = this
    const { goal } = this.options
    const first = random.below(population.length)
    const second = (first + 1 + random.below(population.length - 1)) % population.length
    const annealing = yield* this.startFrom(
      this.cross(population[first].cover, population[second].cover),
    )
    yield* annealing.run(steps, moves, this.heat * ANNEALING.polish.heat)
    const child = annealing.plan()
    const worse = isBetter(population[first], population[second], goal) ? second : first
    if (isBetter(child, population[worse], goal) && this.countLike(child) === 0)
      population[worse] = child
  }

  private cross(first: Cover, second: Cover): Cover {
    const { random, index } = this
    const through = 3 * random.below(index.size)
    const normal = [0, 1, 2].map(() => random.fraction() - 0.5)
    const child = new Cover()
    for (const [{ anchors, centres }, side] of [
      [first, 1],
      [second, -1],
    ] as const) {
      anchors.forEach((anchor, disc) => {
        let height = 0
        for (let axis = 0; axis < 3; axis++) {
          height += normal[axis] * (centres[3 * disc + axis] - index.coords[through + axis])
        }
        if (side * height > 0) child.push(anchor, centres, 3 * disc)
      })
    }
    return child
  }

  private *startFrom(cover: Cover): Task<Annealing> {
    const { goal, sites } = this.options
    const annealing = new Annealing(this.index, this.weights, goal, sites, this.random)
    yield* annealing.start(cover)
    return annealing
  }

  /** When several runs end at the same best result, more are unlikely to beat it. */
  private hasConverged(): boolean {
    return this.population.length > 0 && this.countLike(this.best()) >= POPULATION.repeatsToStop
  }

  private countLike({ discs, covered }: Plan): number {
    const isLike = (plan: Plan): boolean =>
      plan.discs === discs && Math.abs(plan.covered - covered) <= 1e-9 * covered
    return this.population.filter(isLike).length
  }

  private best(): Plan {
    return this.population.reduce((best, plan) => betterOf(best, plan, this.options.goal))
  }
}
