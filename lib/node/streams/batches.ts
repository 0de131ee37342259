/** How `parse()` and the stages after it agree to pass batches, and to reuse their memory. */

/**
 * A stage that sets this to `true` tells `parse()` that it may send batches. The symbol is in the
 * global registry, so that it also works between two copies of the package.
 */
export const ACCEPTS_BATCHES: unique symbol = Symbol.for('udc-stream.acceptsBatches')

export function acceptsBatches(stage: object): boolean {
  return Reflect.get(stage, ACCEPTS_BATCHES) === true
}

/** The callback of each batch that is on loan. It is kept here so that a batch stays plain data. */
const loans = new WeakMap<object, () => void>()

/** Calls `onReturn` if the batch's only receiver gives it back. The receiver may also keep it. */
export function lend(batch: object, onReturn: () => void): void {
  loans.set(batch, onReturn)
}

/** Tells the sender of a batch that its memory may be reused. */
export function giveBack(batch: object): void {
  loans.get(batch)?.()
  loans.delete(batch)
}
