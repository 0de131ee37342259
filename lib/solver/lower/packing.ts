/**
 * Solves the fractional packing problem, which is the dual of the linear relaxation of set cover:
 *
 *     maximise the sum of the weights w, where w ≥ 0 and load(S) ≤ 1 for every set S
 *
 * Here load(S) is the sum of the weights in S. Each weight may also have a cap below 1. The method
 * is the augmented Lagrangian for inequality constraints (Nocedal and Wright, Numerical
 * Optimization, chapter 17). With a penalty ρ, each sweep adjusts every weight in turn to increase
 *
 *     Σ w − ½ ρ Σ max(0, multiplier(S) / ρ + load(S) − 1)²
 *
 * and then updates the multipliers, which converge to a fractional cover. At the end the weights are
 * scaled until no set is overloaded, so the bound is valid however far the ascent got.
 */

import { inListRanges, transpose, type Csr } from '../../collections/csr.js'
import type { Task } from '../../runtime/scheduler.js'
import { PACKING } from '../tuning.js'

/** With fewer sets than this, all the sweeps together are too short to need a pause. */
const MIN_SETS_TO_PAUSE = 1000

/** A weight that is pressed against 0 or its cap by this margin is skipped for some sweeps. */
const REST = { margin: 0.05, sweeps: 3 }

export class Packing {
  /** Both start at 0. A caller may set them before `ascend`, to start from an earlier solution. */
  readonly weights: Float64Array
  readonly multipliers: Float64Array
  /** For each set, multiplier / ρ + load − 1. The set is penalised where this is positive. */
  private readonly excess: Float64Array
  private readonly loads: Float64Array
  /** For each item, how many more sweeps skip it. */
  private readonly rests: Uint8Array

  private constructor(
    readonly sets: Csr,
    /** For each item, the sets that hold it. */
    readonly setsOf: Csr,
    private readonly caps: Float64Array,
  ) {
    this.weights = new Float64Array(setsOf.first.length - 1)
    this.rests = new Uint8Array(this.weights.length)
    this.multipliers = new Float64Array(sets.first.length - 1)
    this.excess = new Float64Array(this.multipliers.length)
    this.loads = new Float64Array(this.multipliers.length)
  }

  /** The caller may change `caps` between calls, if it keeps the weights within them. */
  static *of(
    sets: Csr,
    itemCount: number,
    caps: Float64Array = new Float64Array(itemCount).fill(1),
  ): Task<Packing> {
    return new Packing(sets, yield* transpose(sets, itemCount), caps)
  }

  /** A small penalty lets the weights move fast and a large one removes overloads, so it grows. */
  *ascend(sweeps: number): Task<void> {
    const { first, last } = PACKING.penalty
    const growth = (last / first) ** (1 / sweeps)
    let penalty = first
    yield* inListRanges(this.sets, (from, to) => this.sumLoads(this.weights, from, to))
    this.startExcesses(penalty)
    for (let sweep = 0; sweep < sweeps; sweep++, penalty *= growth) {
      yield* inListRanges(this.setsOf, (from, to) => this.adjust(from, to, 1 / penalty))
      this.updateMultipliers(penalty, penalty * growth)
      if (this.excess.length > MIN_SETS_TO_PAUSE) yield
    }
  }

  /** The sum of the weights in a set. */
  load(set: number): number {
    this.sumLoads(this.weights, set, set + 1)
    return this.loads[set]
  }

  /** How much of the fractional cover holds an item. At the optimum that is at least 1. */
  coverage(item: number): number {
    const { first, members } = this.setsOf
    let sum = 0
    for (let k = first[item]; k < first[item + 1]; k++) sum += this.multipliers[members[k]]
    return sum
  }

  /**
   * Returns weights that overload no set. Each weight is divided by the load of its fullest set,
   * and then each in turn is raised as far as its sets allow.
   */
  *feasible(): Task<Float64Array> {
    const weights = this.weights.slice()
    yield* inListRanges(this.sets, (from, to) => this.sumLoads(weights, from, to))
    yield* inListRanges(this.setsOf, (from, to) => this.scale(weights, from, to))
    yield* inListRanges(this.sets, (from, to) => this.sumLoads(weights, from, to))
    yield* inListRanges(this.setsOf, (from, to) => this.raise(weights, from, to))
    return weights
  }

  /** Moves the weight of each item in a range to where its sets' positive excesses sum to `goal`. */
  private adjust(from: number, to: number, goal: number): void {
    const { weights, excess, rests, caps } = this
    const { first, members } = this.setsOf
    const { overRelaxation } = PACKING
    for (let item = from; item < to; item++) {
      if (rests[item] > 0) {
        rests[item]--
        continue
      }
      const start = first[item]
      const end = first[item + 1]
      let twiceSum = 0
      let penalised = 0
      for (let k = start; k < end; k++) {
        const value = excess[members[k]]
        twiceSum += value + Math.abs(value)
        penalised += Number(value > 0)
      }
      const slope = goal - twiceSum / 2
      if (weights[item] === (slope <= 0 ? 0 : caps[item])) {
        if (Math.abs(slope) > REST.margin * goal) rests[item] = REST.sweeps
        continue
      }
      // This is a Newton step. More sets become penalised as a weight rises, so a step upwards is
      // shortened, and if it still goes too far it is corrected. Without that the ascent can cycle.
      const step = (overRelaxation * slope) / (penalised + Number(slope > 0))
      let change = Math.min(Math.max(step, -weights[item]), caps[item] - weights[item])
      // A step downwards is never corrected, so it needs no new sums.
      if (slope <= 0) {
        weights[item] += change
        for (let k = start; k < end; k++) excess[members[k]] += change
        continue
      }
      for (;;) {
        weights[item] += change
        twiceSum = penalised = 0
        for (let k = start; k < end; k++) {
          const value = (excess[members[k]] += change)
          twiceSum += value + Math.abs(value)
          penalised += Number(value > 0)
        }
        const overshoot = twiceSum / 2 - goal
        if (overshoot <= slope / 2 + 1e-9 || weights[item] === 0) break
        change = Math.max(-overshoot / penalised, -weights[item])
      }
    }
  }

  private startExcesses(penalty: number): void {
    const { excess, multipliers, loads } = this
    for (let set = 0; set < excess.length; set++)
      excess[set] = multipliers[set] / penalty + loads[set] - 1
  }

  private updateMultipliers(penalty: number, nextPenalty: number): void {
    const { excess, multipliers } = this
    const [before, after] = [1 / penalty, 1 / nextPenalty]
    for (let set = 0; set < excess.length; set++) {
      const overload = excess[set] - multipliers[set] * before
      multipliers[set] = 0.5 * penalty * (excess[set] + Math.abs(excess[set]))
      excess[set] = multipliers[set] * after + overload
    }
  }

  private scale(weights: Float64Array, from: number, to: number): void {
    for (let item = from; item < to; item++) {
      if (weights[item] > 0) weights[item] /= this.fullestLoad(item)
    }
  }

  private raise(weights: Float64Array, from: number, to: number): void {
    const { first, members } = this.setsOf
    for (let item = from; item < to; item++) {
      const room = Math.min(1 - this.fullestLoad(item), this.caps[item] - weights[item])
      if (room <= 0) continue
      weights[item] += room
      for (let k = first[item]; k < first[item + 1]; k++) this.loads[members[k]] += room
    }
  }

  private fullestLoad(item: number): number {
    const { loads } = this
    const { first, members } = this.setsOf
    let most = 0
    for (let k = first[item]; k < first[item + 1]; k++) {
      if (loads[members[k]] > most) most = loads[members[k]]
    }
    return most
  }

  private sumLoads(weights: Float64Array, from: number, to: number): void {
    const { first, members } = this.sets
    for (let set = from; set < to; set++) {
      let sum = 0
      for (let k = first[set]; k < first[set + 1]; k++) sum += weights[members[k]]
      this.loads[set] = sum
    }
  }
}
