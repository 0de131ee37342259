/** Sets that together hold every item of a scene. */
export class Cover {
  /** One item in each set. */
  readonly anchors: number[] = []
  /** x, y and z of each set, if they are discs. */
  readonly centres: number[] = []

  get size(): number {
    return this.anchors.length
  }

  push(anchor: number, centres: ArrayLike<number>, at = 0): void {
    this.anchors.push(anchor)
    this.centres.push(centres[at], centres[at + 1], centres[at + 2])
  }
}
