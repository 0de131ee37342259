import { IntList } from '../../collections/lists.js'

/** Sets that together hold every item of a scene. */
export class Cover {
  /** x, y and z of each set, if they are discs, and then spare room. */
  centres = new Float64Array(6)
  private readonly list = new IntList()

  get size(): number {
    return this.list.length
  }

  /** One item in each set. */
  get anchors(): Int32Array {
    return this.list.view()
  }

  push(anchor: number, centres: ArrayLike<number>, at = 0): void {
    const to = 3 * this.size
    if (to === this.centres.length) {
      const larger = new Float64Array(4 * to)
      larger.set(this.centres)
      this.centres = larger
    }
    for (let axis = 0; axis < 3; axis++) this.centres[to + axis] = centres[at + axis]
    this.list.push(anchor)
  }
}
