import { loadKernels, type Kernels } from './kernels.js'

/**
 * Points are processed in runs of this many, one step at a time. Small loops compile better than one
 * large one, and a run's arrays stay in the first-level cache.
 */
export const RUN_POINTS = 512

/** Each array takes the room of `RUN_POINTS` doubles. assembly/memory.ts has the same layout. */
const ARRAY_BYTES = 8 * RUN_POINTS
const ARRAYS = 14

/** The two halves of a 64-bit hash for each point. */
export interface Hashes {
  highs: Int32Array
  lows: Int32Array
}

/**
 * What is worked out for each point of a run. The arrays lie in the kernels' memory, so a thread has
 * only one run. Its contents last until the next call of `load`, and never across a pause.
 */
export class Run {
  count = 0
  /** The points' own coordinates, in pairs. */
  readonly coords: Float64Array
  /** The window's column and row, and the point's u and v within it. */
  readonly columns: Float64Array
  readonly rows: Float64Array
  readonly us: Float64Array
  readonly vs: Float64Array
  /** The column and row of the lattice cell. */
  readonly cellColumns: Float64Array
  readonly cellRows: Float64Array
  /** Where the point is in its finest grid cell, from 0 to 1, and that cell's Morton code. */
  readonly uOffsets: Float64Array
  readonly vOffsets: Float64Array
  readonly gridCells: Int32Array
  /** The indices that `selectBetween` or `selectChanges` has listed. */
  readonly selected: Int32Array
  readonly windowHashes: Hashes
  readonly cellHashes: Hashes

  constructor(readonly kernels: Kernels | undefined) {
    const { buffer, byteOffset } = kernels?.run ?? new Uint8Array(ARRAYS * ARRAY_BYTES)
    let index = 0
    const next = (): number => byteOffset + ARRAY_BYTES * index++
    const doubles = (): Float64Array => new Float64Array(buffer, next(), RUN_POINTS)
    const integers = (): Int32Array => new Int32Array(buffer, next(), RUN_POINTS)
    this.coords = kernels?.points ?? new Float64Array(2 * RUN_POINTS)
    this.columns = doubles()
    this.rows = doubles()
    this.us = doubles()
    this.vs = doubles()
    this.cellColumns = doubles()
    this.cellRows = doubles()
    this.uOffsets = doubles()
    this.vOffsets = doubles()
    this.gridCells = integers()
    this.selected = integers()
    this.windowHashes = { highs: integers(), lows: integers() }
    this.cellHashes = { highs: integers(), lows: integers() }
  }

  /** Starts a run of points in the plane or on the sphere. */
  load(coords: Float64Array, start: number, count: number): void {
    this.count = count
    this.coords.set(coords.subarray(2 * start, 2 * (start + count)))
  }

  /**
   * Lists in `selected` the points whose value in one of the run's arrays is from `lowest` to
   * `highest`, and returns how many there are. The values are taken as unsigned.
   */
  selectBetween(values: Int32Array, lowest: number, highest: number): number {
    const { kernels, count, selected } = this
    if (highest < lowest) return 0
    if (kernels) return kernels.selectBetween(count, values.byteOffset, lowest | 0, highest | 0)
    let kept = 0
    for (let k = 0; k < count; k++) {
      if (values[k] >>> 0 >= lowest && values[k] >>> 0 <= highest) selected[kept++] = k
    }
    return kept
  }

  /** Selects the hashes whose low half is at most `highest`, apart from any that repeats the one before. */
  selectChanges({ highs, lows }: Hashes, highest: number): number {
    const { kernels, count, selected } = this
    if (kernels) return kernels.selectChanges(count, highs.byteOffset, lows.byteOffset, highest | 0)
    let kept = 0
    for (let k = 0; k < count; k++) {
      const repeats = k > 0 && lows[k] === lows[k - 1] && highs[k] === highs[k - 1]
      if (!repeats && lows[k] >>> 0 <= highest) selected[kept++] = k
    }
    return kept
  }

  /** Copies the coordinates of the first `count` selected points to `out`, from its point `to` on. */
  copySelected(count: number, out: Float64Array, to: number): void {
    const { coords, selected } = this
    if (count === this.count) return out.set(coords.subarray(0, 2 * count), 2 * to)
    for (let k = 0; k < count; k++, to++) {
      out[2 * to] = coords[2 * selected[k]]
      out[2 * to + 1] = coords[2 * selected[k] + 1]
    }
  }
}

let run: Run | undefined

export function threadRun(): Run {
  return (run ??= new Run(loadKernels()))
}
