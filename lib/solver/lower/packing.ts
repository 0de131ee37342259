import type { Csr } from '../../collections/csr.js'
import { transpose } from '../../collections/csr.js'
import type { Task } from '../../runtime/scheduler.js'

const ENTRIES_BETWEEN_PAUSES = 1 << 17

/**
 * Weights on items such that no set holds more than 1 in all. Any cover by these sets then has at
 * least their sum. It is found by coordinate ascent on the augmented Lagrangian of the linear
 * program, and made feasible at the end, so it is valid however far the ascent got.
 */
export class Packing {
  private readonly weights: Float64Array
  /** For each set, its multiplier plus its overload. The set pushes back where this is positive. */
  private readonly pressure: Float64Array
  private readonly loads: Float64Array

  private constructor(
    private readonly sets: Csr,
    private readonly setsOf: Csr,
  ) {
    this.weights = new Float64Array(setsOf.first.length - 1)
    this.loads = new Float64Array(sets.first.length - 1)
    this.pressure = new Float64Array(this.loads.length).fill(-1)
  }

  /** Every item must be in some set. */
  static *of(sets: Csr, itemCount: number): Task<Packing> {
    return new Packing(sets, yield* transpose(sets, itemCount))
  }

  *ascend(sweeps: number): Task<void> {
    const { pressure } = this
    const multipliers = new Float64Array(pressure.length)
    for (let sweep = 0; sweep < sweeps; sweep++) {
      yield* paced(this.setsOf, (from, to) => this.adjust(from, to))
      for (let set = 0; set < pressure.length; set++) {
        const overload = pressure[set] - multipliers[set]
        multipliers[set] = Math.max(0, pressure[set])
        pressure[set] = multipliers[set] + overload
      }
    }
  }

  /** Scales each weight by its fullest set, then gives what room is left to whoever can take it. */
  *feasible(): Task<Float64Array> {
    const { loads } = this
    const { first, members } = this.setsOf
    const weights = this.weights.slice()
    const fullest = (item: number): number => {
      let most = 0
      for (let k = first[item]; k < first[item + 1]; k++) most = Math.max(most, loads[members[k]])
      return most
    }
    yield* paced(this.sets, (from, to) => this.load(weights, from, to))
    yield* paced(this.setsOf, (from, to) => {
      for (let item = from; item < to; item++) if (weights[item] > 0) weights[item] /= fullest(item)
    })
    yield* paced(this.sets, (from, to) => this.load(weights, from, to))
    yield* paced(this.setsOf, (from, to) => {
      for (let item = from; item < to; item++) {
        const room = 1 - fullest(item)
        if (room <= 0) continue
        weights[item] += room
        for (let k = first[item]; k < first[item + 1]; k++) loads[members[k]] += room
      }
    })
    return weights
  }

  /** One Newton step on each weight. */
  private adjust(from: number, to: number): void {
    const { weights, pressure } = this
    const { first, members } = this.setsOf
    for (let item = from; item < to; item++) {
      let push = 0
      let pushing = 0
      let highest = -Infinity
      for (let k = first[item]; k < first[item + 1]; k++) {
        const value = pressure[members[k]]
        push += value + Math.abs(value)
        pushing += Number(value > 0)
        if (value > highest) highest = value
      }
      const slope = 1 - push / 2
      // More sets start to push as a weight rises, so a step up is kept short.
      const step = slope / (pushing + Number(slope > 0)) - Math.min(highest, 0)
      const change = Math.min(Math.max(step, -weights[item]), 1 - weights[item])
      if (change === 0) continue
      weights[item] += change
      for (let k = first[item]; k < first[item + 1]; k++) pressure[members[k]] += change
    }
  }

  private load(weights: Float64Array, from: number, to: number): void {
    const { first, members } = this.sets
    for (let set = from; set < to; set++) {
      let sum = 0
      for (let k = first[set]; k < first[set + 1]; k++) sum += weights[members[k]]
      this.loads[set] = sum
    }
  }
}

/** Visits all the lists, in ranges that are short enough to pause between. */
function* paced({ first }: Csr, visit: (from: number, to: number) => void): Task<void> {
  const count = first.length - 1
  const stride = Math.ceil((count * ENTRIES_BETWEEN_PAUSES) / Math.max(1, first[count]))
  for (let from = 0; from < count; from += stride) {
    visit(from, Math.min(count, from + stride))
    if (stride < 32 * count) yield
  }
}
