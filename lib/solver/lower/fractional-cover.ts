/**
 * A fractional cover: sets of witnesses, each with the amount by which it is used. It is the dual
 * solution that a Packing leaves in its multipliers. Row generation keeps it from one round to the
 * next, to find the witnesses that it covers least and to start the next Packing from it.
 */

import type { Csr } from '../../collections/csr.js'
import { IntList, where } from '../../collections/lists.js'
import type { Task } from '../../runtime/scheduler.js'
import type { NeighbourIndex } from '../spatial/neighbour-index.js'
import { PAUSE_MASK } from '../work-meter.js'
import type { Packing } from './packing.js'
import type { SetFamily } from './set-families.js'

export class FractionalCover {
  private constructor(
    private readonly witnesses: NeighbourIndex,
    private readonly sets: Csr,
    private readonly amounts: Float64Array,
  ) {}

  /** One whole set for each of the items. */
  static ofSingletons(witnesses: NeighbourIndex, items: Int32Array): FractionalCover {
    const first = new Int32Array(items.length + 1).map((_, k) => k)
    const amounts = new Float64Array(items.length).fill(1)
    return new FractionalCover(witnesses, { first, members: items }, amounts)
  }

  /** The sets with a positive multiplier. The packing's item k is the witness `chosen[k]`. */
  static of(witnesses: NeighbourIndex, packing: Packing, chosen: Int32Array): FractionalCover {
    const { sets, multipliers } = packing
    const used = where(multipliers.length, (set) => multipliers[set] > 0)
    const amounts = new Float64Array(used.length)
    const first = new Int32Array(used.length + 1)
    for (let k = 0; k < used.length; k++) {
      amounts[k] = multipliers[used[k]]
      first[k + 1] = first[k] + sets.first[used[k] + 1] - sets.first[used[k]]
    }
    const members = new Int32Array(first[used.length])
    for (let k = 0; k < used.length; k++) {
      const shift = sets.first[used[k]] - first[k]
      for (let at = first[k]; at < first[k + 1]; at++)
        members[at] = chosen[sets.members[at + shift]]
    }
    return new FractionalCover(witnesses, { first, members }, amounts)
  }

  /** For each witness of an ascending sample, the total amount of the sets that reach it. */
  *coverageOf(sample: Int32Array, family: SetFamily): Task<Float32Array> {
    const { first, members } = this.sets
    const index = this.witnesses.subset(sample)
    const coverage = new Float32Array(sample.length)
    const centre = new Float64Array(3)
    const near = new IntList()
    const spread = (set: number): void => {
      const radius = family.locate(members, first[set], first[set + 1], centre)
      index.around(this.witnesses.groupOf[members[first[set]]], centre, radius, near)
      for (let k = 0; k < near.length; k++) coverage[near.values[k]] += this.amounts[set]
    }
    for (let set = 0; set < this.amounts.length; set++) {
      spread(set)
      if (index.meter.shouldYield()) yield
    }
    return coverage
  }

  /**
   * Sets the multipliers of a new packing on the `chosen` witnesses. Each set gives its amount to a
   * new set that contains all of its members that are still chosen.
   */
  *carryOver({ sets, setsOf, multipliers }: Packing, chosen: Int32Array): Task<void> {
    const { first, members } = this.sets
    const { size, meter } = this.witnesses
    const position = new Int32Array(size).fill(-1)
    for (let k = 0; k < chosen.length; k++) position[chosen[k]] = k
    const signatures = yield* signaturesOf(sets)
    const marks = new Int32Array(chosen.length).fill(-1)
    const degree = (item: number): number => setsOf.first[item + 1] - setsOf.first[item]
    const carry = (old: number): void => {
      let signature = 0
      let count = 0
      let rarest = -1
      for (let k = first[old]; k < first[old + 1]; k++) {
        const item = position[members[k]]
        if (item < 0) continue
        marks[item] = old
        signature |= 1 << item
        if (count++ === 0 || degree(item) < degree(rarest)) rarest = item
      }
      if (count === 0) return
      meter.steps += 4 * count + degree(rarest)
      for (let k = setsOf.first[rarest]; k < setsOf.first[rarest + 1]; k++) {
        const set = setsOf.members[k]
        if (signature & ~signatures[set]) continue
        let shared = 0
        for (let at = sets.first[set]; at < sets.first[set + 1]; at++)
          shared += Number(marks[sets.members[at]] === old)
        if (shared < count) continue
        multipliers[set] += this.amounts[old]
        return
      }
    }
    for (let old = 0; old < this.amounts.length; old++) {
      carry(old)
      if (meter.shouldYield()) yield
    }
  }
}

/** For each set, a word with one bit per member, modulo 32. A subset has no bit that it lacks. */
function* signaturesOf({ first, members }: Csr): Task<Int32Array> {
  const signatures = new Int32Array(first.length - 1)
  for (let set = 0; set < signatures.length; set++) {
    for (let k = first[set]; k < first[set + 1]; k++) signatures[set] |= 1 << members[k]
    if ((set & PAUSE_MASK) === PAUSE_MASK) yield
  }
  return signatures
}
