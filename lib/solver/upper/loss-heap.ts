/** Sets by number, with the one that is cheapest to lose on top; the oldest among equals. */
export class LossHeap {
  private readonly heap: number[] = []
  /** By number: the place in the heap, or −1. */
  private readonly place: number[] = []
  private readonly losses: number[] = []
  private readonly born: number[] = []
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
    while (this.place.length <= set) {
      this.place.push(-1)
      this.losses.push(0)
      this.born.push(0)
    }
    this.born[set] = this.clock++
    this.losses[set] = loss
    this.sift(set, this.heap.push(set) - 1)
  }

  /** Like `delete`, it ignores a set that is not here. */
  update(set: number, loss: number): void {
    if (!this.has(set)) return
    this.losses[set] = loss
    this.sift(set, this.place[set])
  }

  delete(set: number): void {
    if (!this.has(set)) return
    const last = this.heap.pop()!
    if (last !== set) this.sift(last, this.place[set])
    this.place[set] = -1
  }

  clear(): void {
    for (const set of this.heap.splice(0)) this.place[set] = -1
  }

  private has(set: number): boolean {
    return set < this.place.length && this.place[set] >= 0
  }

  private before(a: number, b: number): boolean {
    const { losses } = this
    return losses[a] < losses[b] || (losses[a] === losses[b] && this.born[a] < this.born[b])
  }

  private sift(set: number, at: number): void {
    const { heap, place, size } = this
    for (let up = (at - 1) >> 1; at > 0 && this.before(set, heap[up]); up = (at - 1) >> 1) {
      heap[at] = heap[up]
      place[heap[at]] = at
      at = up
    }
    for (let child = 2 * at + 1; child < size; child = 2 * at + 1) {
      if (child + 1 < size && this.before(heap[child + 1], heap[child])) child++
      if (!this.before(heap[child], set)) break
      heap[at] = heap[child]
      place[heap[at]] = at
      at = child
    }
    heap[at] = set
    place[set] = at
  }
}
