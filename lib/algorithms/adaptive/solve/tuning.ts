import type { Effort } from '../../../solver/job.js'

/** The most items in one job, which bounds the solver's memory. */
export const MOST_ITEMS = 80_000

/** How many items a solver is given for each lattice cell, at most. */
export const DETAIL: Record<Effort, number> = { fast: 24, balanced: 48, best: 192, exact: 192 }

/** A search gets more steps an item when there are few items, and fewer when there are many. */
export function paceFor(items: number): number {
  return Math.min(4, 100_000 / items)
}

/** The best guess within a bracket. A search comes closer to the optimum than a packing does. */
export function between(lower: number, upper: number): number {
  return (lower + 2 * upper) / 3
}
