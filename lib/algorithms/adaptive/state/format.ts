/**
 * The constants that decide what the default algorithm's state holds. Stored snapshots depend on
 * every one of them, so changing one takes a new format version. Distances are in radii.
 */

/** The finest cells are 1/512 wide. Finer ones would shrink the sample and gain nothing. */
export const CELLS_PER_RADIUS = 512

/** A cell's column and row each take at most this many bits, so that its number fits in 30. */
export const MAX_AXIS_BITS = 15

/** A window is twice this wide, which with the finest cells takes all of `MAX_AXIS_BITS`. */
export const MAX_WINDOW_SIZE = 32

/** Large windows lose less at their borders, and small ones make a larger sample. */
export function defaultWindowSize(maxBytes: number): number {
  return maxBytes >= 2 ** 21 ? 16 : maxBytes >= 2 ** 18 ? 8 : 4
}

/** In the end one window's cells take at most this fraction of `maxBytes`, so 128 windows fit. */
export const WINDOW_SHARE = 1 / 128

/** In format 2 the cap starts at this fraction, or at `maxBytes` here if that is less. */
export const TOP_WINDOW_CAP = { share: 1 / 8, maxBytes: 2 ** 19 }

/** The cells of coarse windows start 1/64 wide and end 1/16 wide. */
export const COARSE_CELLS_PER_RADIUS = { top: 64, bottom: 16 }

/** This fraction of the windows stays fine for as long as there is any coarse window to drop. */
export const FINE_FRACTION = 1 / 8

/** Whatever its share, a window has room for a bitmap of cells that are 1/4 wide. */
export const MIN_CELLS_PER_RADIUS = 4

/** What is set aside for the tag of the regime and for the header of the windows, by format. */
export const HEADER_BYTES = { 1: 16, 2: 32 }

/** What the header of the windows really takes. */
export const WINDOWS_HEADER_BYTES = { 1: 12, 2: 26 }

/** An exact point is two doubles. */
export const POINT_BYTES = 16

/** A window's least and greatest offsets are four doubles. */
export const OFFSET_BYTES = 32

/** A window's priority and key (20), its offsets, and the level and count of its cells (5). */
export const FORMAT_1_WINDOW_BYTES = 20 + OFFSET_BYTES + 5

/** The count of a window's lattice cells (2), and the level (1) and count (4) of its grid cells. */
export const FORMAT_2_WINDOW_BYTES = 2 + 1 + 4

/** A window takes far more in memory than in a snapshot, so a small one is made to cost this much. */
export const MIN_WINDOW_BYTES = 32

/** Each counter of lattice cells takes 2⁻⁶ of `maxBytes`, up to 2²⁰ registers. */
export const CELL_COUNTER = { shareLog2: -6, maxPrecision: 20 }

/** In format 2 the counter that scales the sample has 2² times the registers, and half the error. */
export const WINDOW_CELL_EXTRA_PRECISION = { 1: 0, 2: 2 }

/** The count of points is most of a vertex cover's answer, so it takes a quarter of `maxBytes`. */
export const POINT_COUNTER = { shareLog2: -2, maxPrecision: 22 }

/** Which of the seed's independent hash functions does what. */
export const WINDOW_HASH = 0
export const CELL_HASH = 1

/**
 * Which lattice cells can hold a point of a window? Measure u in column widths and v in row
 * heights. A hexagon in column c spans u from c − ½ to c + ½ in even rows, and from c to c + 1 in
 * odd ones. A hexagon in row r spans v from r − ⅔ to r + ⅔, since rows are 1½ circumradii apart.
 * A square cell spans ½ each way, which is within both.
 *
 *          / \ / \ / \
 *         |   |   |   |    odd row:  column c spans [c, c + 1]
 *        / \ / \ / \ /
 *       |   |   |   |      even row: column c spans [c − ½, c + ½]
 *        \ / \ / \ /
 *
 * So a window from u₀ to u₁ meets columns ⌊u₀⌋ to ⌊u₁ + ½⌋, and one from v₀ to v₁ meets rows
 * ⌈v₀ − ⅔⌉ to ⌊v₁ + ⅔⌋. Each end is moved out by about 0.01 to allow for rounding, which at the
 * largest coordinates is 2⁻¹² of a radius.
 */
export const COLUMN_MARGIN = 0.01
/** ½, and `COLUMN_MARGIN` at both ends. */
export const COLUMN_OVERHANG = 0.52
/** ⅔, rounded up by the margin. */
export const ROW_OVERHANG = 0.68
