/**
 * Proves a bound on the weight that k discs cover, from the dual of the linear relaxation. This is the
 * Lagrangian bound of Galvão and ReVelle, "A Lagrangean heuristic for the maximal covering location
 * problem" (1996), for discs that are not listed beforehand.
 *
 * Give each item a charge between 0 and its weight, such that no disc holds more than λ of charge.
 * Then k discs cover at most kλ of charge, and so at most
 *
 *     kλ + (all the weight − all the charge).
 *
 * Divided by λ, the charges are a fractional packing in which each item has a cap. Each round does this:
 *
 * 1. Improve the packing against a pool of discs. Its multipliers are a fractional cover. If that has
 *    more than k discs, λ rises for the next round, and if it has fewer, λ falls.
 * 2. Search all possible discs for overloaded ones, and repair them (separation.ts). That gives a bound.
 * 3. Put the overloaded discs in the pool, and drop those that have room to spare.
 *
 * A packing overloads many of the discs that the pool lacks, and repairs are costly. Step 2 therefore
 * takes a mix of it and the last repaired packing. That is the in-out method of Ben-Ameur and Neto,
 * "Acceleration of cutting-plane and column generation algorithms" (2007).
 */

import { sumOf } from '../../collections/sum.js'
import type { Task } from '../../runtime/scheduler.js'
import type { Items } from '../job.js'
import { Packing } from '../lower/packing.js'
import type { NeighbourIndex } from '../spatial/neighbour-index.js'
import type { Line } from './coverage-bound.js'
import { DiscPool } from './disc-pool.js'
import { Cubes, SiteGroups, type RegionTree } from './regions.js'
import { Separation, type Precision } from './separation.js'
import { BOUND } from './tuning.js'

/** The point at which the bound is to be tightest: a number of discs, or a covered weight. */
export type Focus = { discs: number } | { weight: number }

export class PackingBound {
  /** How much a further round may gain, as a share of the packing. */
  promise = Infinity
  private readonly caps: Float64Array
  private readonly total: number
  private readonly regions: RegionTree
  /** The packing against the pool, and the last one that was repaired. */
  private packed: Float64Array
  private repaired: Float64Array
  /** The share of `packed` in the next mix. */
  private share = 1
  /** The largest factor by which λ may change next, as a logarithm, and its last change. */
  private maxChange = BOUND.firstChange
  private lastChange = 0
  /** How far the size of the last fractional cover was from the focus, as a logarithm. */
  private mismatch = 0
  private rounds = 0

  private constructor(
    private readonly index: NeighbourIndex,
    private readonly weights: Float64Array,
    sites: Items | undefined,
    private readonly pool: DiscPool,
    private readonly focus: Focus,
    private lambda: number,
  ) {
    this.total = sumOf(weights)
    this.caps = new Float64Array(index.size)
    this.packed = new Float64Array(index.size)
    this.repaired = new Float64Array(index.size)
    this.regions = sites ? new SiteGroups(index.shape, sites) : new Cubes(index.shape, index)
  }

  /** `lambda` is a first guess at the weight that the last disc adds. */
  static *of(
    index: NeighbourIndex,
    weights: Float64Array,
    sites: Items | undefined,
    focus: Focus,
    lambda: number,
  ): Task<PackingBound> {
    const pool = yield* DiscPool.seeded(index, sites ?? index)
    return new PackingBound(index, weights, sites, pool, focus, lambda)
  }

  *round(precision: Precision): Task<Line> {
    const { index, caps, share, pool } = this
    const discs = yield* this.pack()
    const mixed = this.packed.map((value, item) =>
      Math.min(caps[item], share * value + (1 - share) * this.repaired[item]),
    )
    const before = sumOf(mixed)
    const separation = new Separation(index, this.regions, mixed, precision, pool.offer.bind(pool))
    yield* separation.run()
    const after = sumOf((this.repaired = mixed))
    this.share = after > before * (1 - BOUND.smallRepair) ? Math.min(1, 2 * share) : BOUND.share
    const { lambda, total, focus } = this
    const wanted = 'discs' in focus ? focus.discs : after - (total - focus.weight) / lambda
    this.mismatch = Math.log(Math.max(discs, 0.01) / Math.max(wanted, 0.01))
    this.promise = 1 - after / sumOf(this.packed) + this.mismatch ** 2
    return { intercept: total - lambda * after, slope: lambda * separation.maxLoad }
  }

  /** Returns the size of the fractional cover. */
  private *pack(): Task<number> {
    const { index, pool, caps } = this
    // The first multipliers are too rough to steer by.
    this.changeLambda(++this.rounds > 2 ? this.mismatch : 0)
    const packing = yield* Packing.of(yield* pool.list(caps), index.size, caps)
    packing.weights.set(this.packed)
    pool.restore(packing)
    yield* packing.ascend(BOUND.sweeps)
    index.meter.steps += (packing.sets.members.length + index.size) * BOUND.sweeps
    this.packed = packing.weights
    pool.prune(packing)
    return this.coverSize(packing)
  }

  /** An item that weighs more than λ is worth a disc of its own, which the pool does not list. */
  private coverSize(packing: Packing): number {
    const { caps } = this
    let discs = sumOf(packing.multipliers)
    for (let item = 0; item < caps.length; item++) {
      if (caps[item] === 1) discs += Math.max(0, 1 - packing.coverage(item))
    }
    return discs
  }

  /** The size of the fractional cover falls in steps as λ rises, so each overshoot damps the next. */
  private changeLambda(mismatch: number): void {
    if (mismatch * this.lastChange < 0) this.maxChange *= BOUND.damping
    else if (mismatch !== 0) this.maxChange = Math.min(Math.LN2, this.maxChange * BOUND.growth)
    const change = Math.sign(mismatch) * Math.min(BOUND.gain * Math.abs(mismatch), this.maxChange)
    this.lastChange = change || this.lastChange
    this.lambda *= Math.exp(change)
    const { caps, packed, repaired, weights, lambda } = this
    for (let item = 0; item < caps.length; item++) {
      const cap = Math.min(1, weights[item] / lambda)
      // A weight that was at its cap follows the cap.
      const factor = caps[item] > 0 && packed[item] === caps[item] ? cap / caps[item] : 1
      packed[item] = Math.min(cap, factor * packed[item])
      repaired[item] = Math.min(cap, factor * repaired[item])
      caps[item] = cap
    }
  }
}
