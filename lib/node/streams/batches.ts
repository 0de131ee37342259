/** Set to `true` on each stage of this package, to tell `parse()` that it may send batches. */
export const ACCEPTS_BATCHES: unique symbol = Symbol.for('udc-stream.acceptsBatches')

const lenders = new WeakMap<object, () => void>()

/** Asks to hear when a batch's only receiver has no more use for it. It may never say. */
export function lend(batch: object, onReturn: () => void): void {
  lenders.set(batch, onReturn)
}

export function giveBack(batch: object): void {
  lenders.get(batch)?.()
  lenders.delete(batch)
}
