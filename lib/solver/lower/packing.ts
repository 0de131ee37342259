/**
 * Solves the fractional packing problem, which is the dual of the linear relaxation of set cover:
 *
 *     maximise the sum of the weights w, where w ≥ 0 and load(S) ≤ 1 for every set S
 *
 * Here load(S) is the sum of the weights in S. The method is the augmented Lagrangian for
 * inequality constraints (Nocedal and Wright, Numerical Optimization, chapter 17), with a penalty
 * of 1. Each sweep makes one Newton step on every weight to increase
 *
 *     Σ w − ½ Σ max(0, multiplier(S) + load(S) − 1)²
 *
 * and then updates the multipliers. At the end the weights are scaled until no set is overloaded,
 * so the bound is valid however far the ascent got.
 */

import type { Csr } from '../../collections/csr.js'
import { transpose } from '../../collections/csr.js'
import type { Task } from '../../runtime/scheduler.js'

const ENTRIES_BETWEEN_PAUSES = 1 << 17

export class Packing {
  private readonly weights: Float64Array
  /** For each set, multiplier + load − 1. The set is penalised where this is positive. */
  private readonly shifted: Float64Array
  private readonly loads: Float64Array

  private constructor(
    private readonly sets: Csr,
    private readonly setsOf: Csr,
  ) {
    this.weights = new Float64Array(setsOf.first.length - 1)
    this.loads = new Float64Array(sets.first.length - 1)
    this.shifted = new Float64Array(this.loads.length).fill(-1)
  }

  /** Every item must be in some set. */
  static *of(sets: Csr, itemCount: number): Task<Packing> {
    return new Packing(sets, yield* transpose(sets, itemCount))
  }

  *ascend(sweeps: number): Task<void> {
    const { shifted } = this
    const multipliers = new Float64Array(shifted.length)
    for (let sweep = 0; sweep < sweeps; sweep++) {
      yield* inRanges(this.setsOf, (from, to) => this.adjust(from, to))
      for (let set = 0; set < shifted.length; set++) {
        const overload = shifted[set] - multipliers[set]
        multipliers[set] = Math.max(0, shifted[set])
        shifted[set] = multipliers[set] + overload
      }
    }
  }

  /**
   * Returns weights that overload no set. Each weight is divided by the load of its fullest set,
   * and then each in turn is raised as far as its sets allow.
   */
  *feasible(): Task<Float64Array> {
    const { loads } = this
    const { first, members } = this.setsOf
    const weights = this.weights.slice()
    const fullest = (item: number): number => {
      let most = 0
      for (let k = first[item]; k < first[item + 1]; k++) most = Math.max(most, loads[members[k]])
      return most
    }
    yield* inRanges(this.sets, (from, to) => this.sumLoads(weights, from, to))
    yield* inRanges(this.setsOf, (from, to) => {
      for (let item = from; item < to; item++) if (weights[item] > 0) weights[item] /= fullest(item)
    })
    yield* inRanges(this.sets, (from, to) => this.sumLoads(weights, from, to))
    yield* inRanges(this.setsOf, (from, to) => {
      for (let item = from; item < to; item++) {
        const room = 1 - fullest(item)
        if (room <= 0) continue
        weights[item] += room
        for (let k = first[item]; k < first[item + 1]; k++) loads[members[k]] += room
      }
    })
    return weights
  }

  /** Makes one Newton step on the weight of each item in a range. */
  private adjust(from: number, to: number): void {
    const { weights, shifted } = this
    const { first, members } = this.setsOf
    for (let item = from; item < to; item++) {
      let twicePenalty = 0
      let penalised = 0
      let highest = -Infinity
      for (let k = first[item]; k < first[item + 1]; k++) {
        const value = shifted[members[k]]
        twicePenalty += value + Math.abs(value)
        penalised += Number(value > 0)
        if (value > highest) highest = value
      }
      const slope = 1 - twicePenalty / 2
      // More sets become penalised as a weight rises, so a step upwards is shortened.
      const step = slope / (penalised + Number(slope > 0)) - Math.min(highest, 0)
      const change = Math.min(Math.max(step, -weights[item]), 1 - weights[item])
      if (change === 0) continue
      weights[item] += change
      for (let k = first[item]; k < first[item + 1]; k++) shifted[members[k]] += change
    }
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

/** Visits all the lists, in ranges that are short enough to pause between. */
function* inRanges({ first }: Csr, visit: (from: number, to: number) => void): Task<void> {
  const count = first.length - 1
  const stride = Math.ceil((count * ENTRIES_BETWEEN_PAUSES) / Math.max(1, first[count]))
  for (let from = 0; from < count; from += stride) {
    visit(from, Math.min(count, from + stride))
    if (stride < 32 * count) yield
  }
}
