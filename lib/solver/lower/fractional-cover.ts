/**
 * A fractional cover: sets of witnesses, each with the amount by which it is used. It is the dual
 * solution that a Packing leaves in its multipliers. Row generation keeps it from one round to the
 * next, to find the witnesses that it covers least and to start the next Packing from it.
 */

import { inListRanges, type Csr } from '../../collections/csr.js'
import { IntList, where } from '../../collections/lists.js'
import type { Task } from '../../runtime/scheduler.js'
import type { NeighbourIndex } from '../spatial/neighbour-index.js'
import type { WorkMeter } from '../work-meter.js'
import type { Packing } from './packing.js'
import type { SetFamily } from './set-families.js'

export class FractionalCover {
  private readonly centre = new Float64Array(3)
  private readonly near = new IntList()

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
    const index = this.witnesses.subset(sample)
    const coverage = new Float32Array(sample.length)
    yield* index.meter.forEach(this.amounts.length, (set) =>
      this.spread(set, family, index, coverage),
    )
    return coverage
  }

  /**
   * Sets the multipliers of a new packing on the `chosen` witnesses. Each set gives its amount to a
   * new set that contains all of its members that are still chosen.
   */
  *carryOver(packing: Packing, chosen: Int32Array): Task<void> {
    const { size, meter } = this.witnesses
    const finder = new SupersetFinder(packing, chosen, size, meter)
    yield* inListRanges(packing.sets, (from, to) => finder.computeSignatures(from, to))
    yield* meter.forEach(this.amounts.length, (old) => {
      const set = finder.find(this.sets, old)
      if (set >= 0) packing.multipliers[set] += this.amounts[old]
    })
  }

  /** Adds a set's amount to the coverage of each witness of `index` that it reaches. */
  private spread(
    set: number,
    family: SetFamily,
    index: NeighbourIndex,
    coverage: Float32Array,
  ): void {
    const { centre, near } = this
    const { first, members } = this.sets
    const radius = family.locate(members, first[set], first[set + 1], centre)
    index.around(this.witnesses.groupOf[members[first[set]]], centre, radius, near)
    for (let k = 0; k < near.length; k++) coverage[near.values[k]] += this.amounts[set]
  }
}

/** Finds the sets of a packing that contain given sets of witnesses. */
class SupersetFinder {
  /** Each witness's number in the packing, or −1 if it is not chosen. */
  private readonly position: Int32Array
  /** For each set, a word with one bit per member, modulo 32. A subset has no bit that it lacks. */
  private readonly signatures: Int32Array
  private readonly marks: Int32Array

  constructor(
    private readonly packing: Packing,
    chosen: Int32Array,
    witnessCount: number,
    private readonly meter: WorkMeter,
  ) {
    this.position = new Int32Array(witnessCount).fill(-1)
    for (let k = 0; k < chosen.length; k++) this.position[chosen[k]] = k
    this.signatures = new Int32Array(packing.multipliers.length)
    this.marks = new Int32Array(chosen.length).fill(-1)
  }

  /** Works out the signatures of a range of sets. `find` needs all of them. */
  computeSignatures(from: number, to: number): void {
    const { first, members } = this.packing.sets
    for (let set = from; set < to; set++) {
      for (let k = first[set]; k < first[set + 1]; k++) this.signatures[set] |= 1 << members[k]
    }
  }

  /** A set that contains the chosen witnesses in a list, or −1 if there is none. */
  find({ first, members }: Csr, list: number): number {
    const { position, signatures, marks } = this
    const { sets, setsOf } = this.packing
    let signature = 0
    let count = 0
    // A superset contains every member, so only the sets of the rarest member need a test.
    let from = 0
    let to = 0
    for (let k = first[list]; k < first[list + 1]; k++) {
      const item = position[members[k]]
      if (item < 0) continue
      marks[item] = list
      signature |= 1 << item
      if (count++ > 0 && setsOf.first[item + 1] - setsOf.first[item] >= to - from) continue
      from = setsOf.first[item]
      to = setsOf.first[item + 1]
    }
    this.meter.steps += 4 * count + to - from
    for (let k = from; k < to; k++) {
      const set = setsOf.members[k]
      if (signature & ~signatures[set]) continue
      let shared = 0
      for (let at = sets.first[set]; at < sets.first[set + 1]; at++)
        shared += Number(marks[sets.members[at]] === list)
      if (shared >= count) return set
    }
    return -1
  }
}
