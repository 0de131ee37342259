/**
 * Many growing lists of points in shared pages of memory. A list is a chain of small blocks, so it
 * wastes less than one block, is never copied as it grows, and leaves no garbage when it is freed.
 */

import { withCapacity } from './growable.js'

const BLOCK_POINTS = 8
const PAGE_BITS = 10
const PAGE_BLOCKS = 2 ** PAGE_BITS
const NO_BLOCK = -1

/** A list of the pool. Its first and last blocks mean nothing while it is empty. */
export class PointList {
  length = 0
  head = NO_BLOCK
  tail = NO_BLOCK
}

export class PointPool {
  private readonly pages: Float64Array[] = []
  /** For each block, the next one in its list or among the free ones. */
  private next = new Int32Array(0)
  private firstFree = NO_BLOCK
  private allocated = 0
  private used = 0
  /** The numbers in a block. */
  private readonly blockLength: number

  constructor(readonly dimensions: number) {
    this.blockLength = BLOCK_POINTS * dimensions
  }

  /** The memory that the lists take. */
  get bytes(): number {
    return this.used * this.blockLength * Float64Array.BYTES_PER_ELEMENT
  }

  /** Appends the point with this index in `coords`. It stores −0 as 0. */
  push(list: PointList, coords: Float64Array, index: number): void {
    const { dimensions } = this
    const position = list.length % BLOCK_POINTS
    if (position === 0) this.extend(list)
    list.length++
    const page = this.pages[list.tail >> PAGE_BITS]
    const to = (list.tail & (PAGE_BLOCKS - 1)) * this.blockLength + position * dimensions
    for (let axis = 0; axis < dimensions; axis++) {
      page[to + axis] = coords[index * dimensions + axis] + 0
    }
  }

  /** Copies the first `count` points of a list into `out`, from the index `at` of that array. */
  copy(list: PointList, out: Float64Array, at = 0, count = list.length): void {
    const end = at + count * this.dimensions
    for (let block = list.head; at < end; block = this.next[block]) {
      const page = this.pages[block >> PAGE_BITS]
      let from = (block & (PAGE_BLOCKS - 1)) * this.blockLength
      for (const stop = Math.min(end, at + this.blockLength); at < stop;) out[at++] = page[from++]
    }
  }

  /** Removes the first `count` points, which must be all of them or a multiple of 8. */
  remove(list: PointList, count = list.length): void {
    for (let left = count; left > 0; left -= BLOCK_POINTS) {
      const block = list.head
      list.head = this.next[block]
      this.next[block] = this.firstFree
      this.firstFree = block
      this.used--
    }
    list.length -= count
  }

  private extend(list: PointList): void {
    let block = this.firstFree
    if (block !== NO_BLOCK) this.firstFree = this.next[block]
    else if ((block = this.allocated++) % PAGE_BLOCKS === 0) {
      this.pages.push(new Float64Array(PAGE_BLOCKS * this.blockLength))
      this.next = withCapacity(this.next, block + PAGE_BLOCKS)
    }
    this.used++
    if (list.length === 0) list.head = block
    else this.next[list.tail] = block
    list.tail = block
  }
}
