/**
 * A binary min-heap of set numbers, ordered by loss. Among equal losses the oldest set is first.
 */
export class LossHeap {
  private readonly heap: number[] = []
  /** For each set number, its position in the heap, or −1 if it is absent. */
  private readonly position: number[] = []
  private readonly losses: number[] = []
  private readonly insertedAt: number[] = []
  private clock = 0

  get size(): number {
    return this.heap.length
  }

  /** The top set, or the next if the top one is `except` and there is another. */
  cheapest(except: number): number {
    const { heap, size } = this
    if (heap[0] !== except || size === 1) return heap[0]
    return size > 2 && this.before(heap[2], heap[1]) ? heap[2] : heap[1]
  }

  insert(set: number, loss: number): void {
    while (this.position.length <= set) {
      this.position.push(-1)
      this.losses.push(0)
      this.insertedAt.push(0)
    }
    this.insertedAt[set] = this.clock++
    this.losses[set] = loss
    this.siftFrom(set, this.heap.push(set) - 1)
  }

  /** Changes a set's loss. Like `delete`, it ignores a set that is not in the heap. */
  update(set: number, loss: number): void {
    if (!this.has(set)) return
    this.losses[set] = loss
    this.siftFrom(set, this.position[set])
  }

  delete(set: number): void {
    if (!this.has(set)) return
    const last = this.heap.pop()!
    if (last !== set) this.siftFrom(last, this.position[set])
    this.position[set] = -1
  }

  clear(): void {
    for (const set of this.heap.splice(0)) this.position[set] = -1
  }

  has(set: number): boolean {
    return set < this.position.length && this.position[set] >= 0
  }

  private before(a: number, b: number): boolean {
    const { losses } = this
    return (
      losses[a] < losses[b] || (losses[a] === losses[b] && this.insertedAt[a] < this.insertedAt[b])
    )
  }

  /** Puts a set at position `at`, and moves it up or down until the heap is in order. */
  private siftFrom(set: number, at: number): void {
    const { heap, position, size } = this
    for (let up = (at - 1) >> 1; at > 0 && this.before(set, heap[up]); up = (at - 1) >> 1) {
      heap[at] = heap[up]
      position[heap[at]] = at
      at = up
    }
    for (let child = 2 * at + 1; child < size; child = 2 * at + 1) {
      if (child + 1 < size && this.before(heap[child + 1], heap[child])) child++
      if (!this.before(heap[child], set)) break
      heap[at] = heap[child]
      position[heap[at]] = at
      at = child
    }
    heap[at] = set
    position[set] = at
  }
}
