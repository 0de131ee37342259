/** Set to `true` on each stage of this package, to tell `parse()` that it may send batches. */
export const ACCEPTS_BATCHES: unique symbol = Symbol.for('udc-stream.acceptsBatches')
