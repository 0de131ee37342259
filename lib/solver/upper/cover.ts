import { withCapacity } from '../../collections/growable.js'
import { IntList } from '../../collections/lists.js'

/**
 * A list of sets that together hold every item. Each has an anchor and, if it is a disc, a centre.
 */
export class Cover {
  /** The x, y and z of each centre. The array may be longer than the cover needs. */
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
    if (to === this.centres.length) this.centres = withCapacity(this.centres, to + 3)
    for (let axis = 0; axis < 3; axis++) this.centres[to + axis] = centres[at + axis]
    this.list.push(anchor)
  }
}
