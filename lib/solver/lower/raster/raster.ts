/** Some occupied cells of a square window. Each of them holds at least one point. */
export interface Raster {
  /** The column and the row of each cell. */
  cellColumns: Int32Array
  cellRows: Int32Array
  /** How many columns and rows the window has. */
  columns: number
  rows: number
  /** The window's side, in radii. */
  side: number
  square: boolean
  /** How far a disc reaches from its centre along the rows, and across them. */
  reachU: number
  reachV: number
}

/** A window's share of a disc fades out over this many reaches on either side of its border. */
const FADE = 1.15

/**
 * The factor, for one axis, of a window's share of a disc whose centre is `inside` the window's
 * border by so much. It is the part of a slightly larger disc that lies on the window's side of that
 * border. So it fades as the weight of evenly spread points does, and the shares of the windows on
 * the two sides sum to 1.
 */
export function shareAt(inside: number, reach: number, square: boolean): number {
  const t = Math.min(Math.max(inside / (FADE * reach), -1), 1)
  return square ? (1 + t) / 2 : 0.5 + (t * Math.sqrt(1 - t * t) + Math.asin(t)) / Math.PI
}
