import { withCapacity } from './growable.js'

/** Each block follows two words: its owner, or `FREE`, and its length. */
const HEADER_WORDS = 2
const FREE = -1

/** An array that is this many times as long as its blocks has enough to spare. */
const SPARE_FACTOR = 1.25

/**
 * One array that holds many small blocks of integers, at most one for each numbered owner. Separate
 * typed arrays would take several times the memory, and freed ones would stay until a full garbage
 * collection. Blocks are allocated at the end, and slide together when the array is full.
 */
export class Arena {
  /** The array and every block's start may change on each call of `allocate`, `grow` or `trim`. */
  words: Int32Array
  /** Where each owner's block starts in `words`, or 0 if it has none. */
  starts = new Int32Array(0)
  private used = 0

  /** It grows to `likelyWords` in few steps, because each array that it outgrows is garbage. */
  constructor(
    capacity = 0,
    private readonly likelyWords = 0,
  ) {
    this.words = new Int32Array(capacity)
  }

  /** The capacity that a block of this length takes up. */
  static wordsFor(length: number): number {
    return HEADER_WORDS + length
  }

  lengthOf(owner: number): number {
    return this.words[this.starts[owner] - 1]
  }

  /** Gives the owner a block of zeros in place of the one it had, and returns the block's start. */
  allocate(owner: number, length: number): number {
    this.starts = withCapacity(this.starts, owner + 1)
    this.free(owner)
    const wanted = Arena.wordsFor(length)
    if (this.used + wanted > this.words.length) this.makeRoom(wanted)
    this.words[this.used] = owner
    this.words[this.used + 1] = length
    this.starts[owner] = this.used + HEADER_WORDS
    this.used += wanted
    return this.starts[owner]
  }

  /** Moves an owner's block to a longer one, which has zeros after the old contents. */
  grow(owner: number, length: number): void {
    const wanted = Arena.wordsFor(length)
    // Room is made first, because that would write over the old block once it is free.
    if (this.used + wanted > this.words.length) this.makeRoom(wanted)
    const from = this.starts[owner]
    const to = from + this.lengthOf(owner)
    const start = this.allocate(owner, length)
    this.words.copyWithin(start, from, to)
  }

  free(owner: number): void {
    if (this.starts[owner] > 0) this.words[this.starts[owner] - HEADER_WORDS] = FREE
    this.starts[owner] = 0
  }

  /** Gives up the spare part of the array, if that is much of it. */
  trim(): void {
    this.compact()
    if (SPARE_FACTOR * this.used < this.words.length) this.words = this.words.slice(0, this.used)
  }

  /** Leaves at least a fifth of the array spare, after `wanted` more words. */
  private makeRoom(wanted: number): void {
    this.compact()
    const { words, used } = this
    const needed = used + wanted
    if (SPARE_FACTOR * needed <= words.length) return
    const capacity = Math.max(1.6 * needed, Math.min(16 * needed, this.likelyWords))
    this.words = new Int32Array(Math.ceil(capacity))
    this.words.set(words.subarray(0, used))
  }

  /** Slides the blocks in use together. */
  private compact(): void {
    const { words, starts, used } = this
    let kept = 0
    for (let at = 0, end: number; at < used; at = end) {
      end = at + Arena.wordsFor(words[at + 1])
      if (words[at] === FREE) continue
      starts[words[at]] = kept + HEADER_WORDS
      if (kept < at) words.copyWithin(kept, at, end)
      kept += end - at
    }
    this.used = kept
    words.fill(0, kept, used)
  }
}
