import { withCapacity } from './growable.js'

/** A binary heap of unsigned 32-bit integers, with the largest on top. Values may repeat. */
export class MaxHeap {
  size = 0
  private values = new Uint32Array(4)

  /** The largest value, or −1 if the heap is empty. */
  get top(): number {
    return this.size > 0 ? this.values[0] : -1
  }

  push(value: number): void {
    const values = (this.values = withCapacity(this.values, this.size + 1))
    let at = this.size++
    for (; at > 0 && values[(at - 1) >> 1] < value; at = (at - 1) >> 1) {
      values[at] = values[(at - 1) >> 1]
    }
    values[at] = value
  }

  /** Removes the largest value and returns it. The heap must not be empty. */
  pop(): number {
    const { values, top } = this
    const size = --this.size
    const last = values[size]
    let at = 0
    for (let child = 1; child < size; at = child, child = 2 * at + 1) {
      if (child + 1 < size && values[child + 1] > values[child]) child++
      if (values[child] <= last) break
      values[at] = values[child]
    }
    values[at] = last
    return top
  }
}
