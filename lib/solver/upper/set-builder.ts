import type { IntList } from '../../collections/lists.js'

/**
 * Grows one set of a cover, an item at a time. The three problems differ only here: a set is what
 * a disc holds, what a vertex dominates, or a clique.
 */
export interface SetBuilder {
  /** Lists the items that could share a set with this one. */
  candidates(item: number, out: IntList): void
  /** Starts a set with one item, given its candidates. */
  start(item: number, candidates: IntList): void
  /**
   * Adds an item if the set can take it without losing an earlier one, and returns whether it did.
   */
  add(item: number): boolean
  /**
   * Lists the candidates in the finished set. This is checked afresh by plain distances, so a cover
   * never rests on the arithmetic of `add`.
   */
  finish(candidates: IntList, members: IntList): void
  /** Where the finished set lies, if it is a disc. */
  readonly centre: Float64Array
}
