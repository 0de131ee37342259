import { TOLERANCE, type Frame } from '../../../geometry/space.js'
import { columnOf, rowOf } from '../../../geometry/morton.js'
import type { Items } from '../../../solver/job.js'
import type { Task } from '../../../runtime/scheduler.js'
import { countItems, type Blocks } from './blocks.js'
import type { WindowLayout } from '../state/layout.js'

/** Points with no slack but their rounding. */
export function* exactItems(
  layout: WindowLayout,
  coords: Float64Array,
  printed: boolean,
): Task<{ items: Items; frame: Frame }> {
  const { space } = layout
  const frame = space.frame(nearestToZero(coords, 0), nearestToZero(coords, 1))
  const items = allocate(coords.length / 2)
  for (let i = 0; i < items.slack.length; i++) {
    items.slack[i] = frame.embed(coords[2 * i], coords[2 * i + 1], items.coords, 3 * i)
    // A centre is rounded once more on its way to the user's coordinates.
    if (printed) items.slack[i] += space.roundingError(coords[2 * i], coords[2 * i + 1])
    if (i % 8192 === 8191) yield
  }
  return { items, frame }
}

/** The value nearest to 0 in the range of one coordinate. As an origin it costs no precision. */
function nearestToZero(coords: Float64Array, axis: number): number {
  let least = Infinity
  let most = -Infinity
  for (let at = axis; at < coords.length; at += 2) {
    least = Math.min(least, coords[at])
    most = Math.max(most, coords[at])
  }
  return Math.min(Math.max(0, least), most)
}

function allocate(count: number): Items {
  return { coords: new Float64Array(3 * count), slack: new Float64Array(count) }
}

/** Whether a witness with this slack, at this place in a window, may count towards `lower`. */
export type Admits = (key: readonly number[], u: number, v: number, slack: number) => boolean

/** Turns windows into a solver's items: one for each block, with one of its cells as a witness. */
export class ItemBuilder {
  readonly items: Items
  readonly witnesses: Items
  /** Where each item lies on its window's chart. */
  readonly places: Float32Array
  private readonly frame: Frame
  private readonly point = new Float64Array(2)
  private count = 0
  /** The place last given to `place`. */
  private u = 0
  private v = 0

  private constructor(
    private readonly layout: WindowLayout,
    windows: Blocks[],
    private readonly admits: Admits,
  ) {
    const total = countItems(windows)
    this.items = allocate(total)
    const joined = windows.some(({ shift }) => shift > 0)
    this.witnesses = joined ? allocate(total) : { ...this.items, slack: new Float64Array(total) }
    this.places = new Float32Array(2 * total)
    this.frame = layout.space.frame(0, 0)
  }

  static *build(layout: WindowLayout, windows: Blocks[], admits: Admits): Task<ItemBuilder> {
    const builder = new ItemBuilder(layout, windows, admits)
    for (const window of windows) {
      builder.add(window)
      if (windows.length > 1) yield
    }
    return builder
  }

  private add({ summary, shift }: Blocks): void {
    const { finest, resolution, tiling } = this.layout
    const { key, leastU, mostU, leastV, mostV } = summary
    const cells = summary.cells.sorted()
    const lost = finest - summary.cells.bits
    const unit = tiling.side / resolution
    // The box that holds a cell's points, in finest cells from its corner.
    const width = 2 ** Math.ceil(lost / 2) - 1 + mostU - leastU
    const height = 2 ** Math.floor(lost / 2) - 1 + mostV - leastV
    const place = (into: Items, i: number, j: number, across: number, up: number): void => {
      const u = (i + leastU + (across + width) / 2) * unit
      const v = (j + leastV + (up + height) / 2) * unit
      this.place(into, key, u, v, ((across + width) * unit) / 2, ((up + height) * unit) / 2)
    }
    for (let start = 0, end = 0; start < cells.length; start = end, this.count++) {
      let [left, right, bottom, top] = [Infinity, 0, Infinity, 0]
      for (; end < cells.length && cells[end] >>> shift === cells[start] >>> shift; end++) {
        const i = columnOf(cells[end] << lost)
        const j = rowOf(cells[end] << lost)
        left = Math.min(left, i)
        right = Math.max(right, i)
        bottom = Math.min(bottom, j)
        top = Math.max(top, j)
      }
      const witness = cells[start + (this.count % (end - start))] << lost
      place(this.witnesses, columnOf(witness), rowOf(witness), 0, 0)
      const slack = this.witnesses.slack[this.count]
      if (!this.admits(key, this.u, this.v, slack + 5 * TOLERANCE))
        this.witnesses.slack[this.count] = Infinity
      if (this.witnesses.coords === this.items.coords) this.items.slack[this.count] = slack
      else place(this.items, left, bottom, right - left, top - bottom)
      this.places[2 * this.count] = this.u
      this.places[2 * this.count + 1] = this.v
    }
  }

  private place(
    into: Items,
    key: readonly number[],
    u: number,
    v: number,
    du: number,
    dv: number,
  ): void {
    const { space, tiling } = this.layout
    const { point } = this
    const { kind, curvature } = space.shape
    this.u = u
    this.v = v
    tiling.pointAt(key, u, v, point)
    const rounding = this.frame.embed(point[0], point[1], into.coords, 3 * this.count)
    // On the sphere a solver's unit is a chord, which is a little shorter than the radius.
    const corner =
      kind === 'square' ? Math.max(du, dv) : Math.sqrt(du * du + dv * dv) * (1 + curvature ** 2)
    // Rounding on the way to the chart, on the way back, and of a centre that is printed.
    into.slack[this.count] = corner + rounding + 3 * space.roundingError(point[0], point[1]) + 1e-13
  }
}
