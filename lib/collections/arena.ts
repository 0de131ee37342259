/** A run of an arena's words. It may move whenever the arena allocates. */
export interface Block {
  start: number
  readonly length: number
  free: boolean
}

/**
 * One array that holds many small tables. As typed arrays of their own they would take several times
 * the room, and those of evicted windows would linger until a full garbage collection.
 */
export class Arena {
  words: Int32Array
  private used = 0
  /** In the order of their starts. */
  private readonly blocks: Block[] = []

  /** It grows to the `likely` size in few steps, as each array left behind waits to be collected. */
  constructor(
    capacity = 0,
    private readonly likely = 0,
  ) {
    this.words = new Int32Array(capacity)
  }

  /** The block's words are zero. */
  allocate(length: number): Block {
    if (this.used + length > this.words.length) this.compact(length)
    const block = { start: this.used, length, free: false }
    this.used += length
    this.blocks.push(block)
    return block
  }

  /** Slides the blocks in use together, and leaves at least a fifth of the arena spare. */
  private compact(wanted: number): void {
    const { blocks, words } = this
    let kept = 0
    this.used = 0
    for (const block of blocks) {
      if (block.free) continue
      words.copyWithin(this.used, block.start, block.start + block.length)
      block.start = this.used
      this.used += block.length
      blocks[kept++] = block
    }
    blocks.length = kept
    const needed = this.used + wanted
    if (1.25 * needed <= words.length) {
      words.fill(0, this.used)
    } else {
      this.words = new Int32Array(
        Math.ceil(Math.max(1.6 * needed, Math.min(16 * needed, this.likely))),
      )
      this.words.set(words.subarray(0, this.used))
    }
  }
}
