/** The sets of a cover, with the one that is cheapest to lose on top; the oldest among equals. */
export class LossHeap {
  size = 0
  private readonly heap: Int32Array
  private readonly place: Int32Array
  private readonly keys: Float64Array
  private readonly born: Float64Array
  private clock = 0

  constructor(capacity: number) {
    this.heap = new Int32Array(capacity)
    this.place = new Int32Array(capacity)
    this.keys = new Float64Array(capacity)
    this.born = new Float64Array(capacity)
  }

  /** The top set, or the next if the top one is `except` and there is another. */
  cheapest(except: number): number {
    const { heap, size } = this
    if (heap[0] !== except || size === 1) return heap[0]
    return size > 2 && this.before(heap[2], heap[1]) ? heap[2] : heap[1]
  }

  insert(set: number, loss: number): void {
    this.born[set] = this.clock++
    this.keys[set] = loss
    this.sift(set, this.size++)
  }

  update(set: number, loss: number): void {
    if (this.keys[set] === loss) return
    this.keys[set] = loss
    this.sift(set, this.place[set])
  }

  delete(set: number): void {
    const last = this.heap[--this.size]
    if (last !== set) this.sift(last, this.place[set])
  }

  sets(): Int32Array {
    return this.heap.subarray(0, this.size)
  }

  private before(a: number, b: number): boolean {
    const { keys } = this
    return keys[a] < keys[b] || (keys[a] === keys[b] && this.born[a] < this.born[b])
  }

  private sift(set: number, at: number): void {
    const { heap, place, size } = this
    for (let up = (at - 1) >> 1; at > 0 && this.before(set, heap[up]); up = (at - 1) >> 1) {
      place[(heap[at] = heap[up])] = at
      at = up
    }
    for (let child = 2 * at + 1; child < size; child = 2 * at + 1) {
      if (child + 1 < size && this.before(heap[child + 1], heap[child])) child++
      if (!this.before(heap[child], set)) break
      place[(heap[at] = heap[child])] = at
      at = child
    }
    heap[at] = set
    place[set] = at
  }
}
