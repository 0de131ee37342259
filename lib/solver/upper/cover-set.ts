/** A set of a cover. Its number is `id`, and it was grown from the item `anchor`. */
export class CoverSet {
  anchor = 0
  readonly centre = [NaN, NaN, NaN]
  /** Its items are the first `size` of these. */
  readonly members: number[] = []
  size = 0
  /**
   * The total weight of the items that no other set holds, which dropping this set would uncover.
   */
  loss = NaN
  /** Whether it is among the chosen sets, and whether it belongs to the best cover. */
  present = false
  saved = false
  /** Whether it is in the search's log of changes. */
  logged = false
  /** The ends of the list of items that a CoverCheck has assigned to it. */
  firstAssigned = -1
  lastAssigned = -1

  constructor(readonly id: number) {}
}
