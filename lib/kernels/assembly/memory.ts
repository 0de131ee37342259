// The buffers through which JavaScript and the kernels exchange data. No kernel relies on what an
// earlier job left in them.

/** The most text that one call scans. It and its points fit in the processor's cache. */
export const TEXT_BYTES = 1 << 14

/** Vectors are loaded from up to this far before and after the text. */
const MARGIN = 128

export const TEXT = memory.data(MARGIN + TEXT_BYTES + MARGIN, 16) + MARGIN

/** Points as pairs of doubles. The shortest row of text has 4 bytes, and gives 16. */
export const POINTS = memory.data(4 * TEXT_BYTES + MARGIN, 16)

/** Offsets into the text, of 16 bits each, with which a scanner notes where fields or lines end. */
export const ENDS = memory.data(2 * TEXT_BYTES + 4 * MARGIN, 16) + 16

/** A scanner leaves the number of bytes that it has read here, and returns the number of points. */
export const BYTES_READ = memory.data(4, 4)

/**
 * The arrays of a run of points, in the order in which ../run.ts lays them out and explains them.
 * Each has room for `RUN_POINTS` doubles.
 */
const RUN_POINTS = 512
const ARRAY = 8 * RUN_POINTS
export const RUN = memory.data(14 * ARRAY, 16)
export const COLUMNS = RUN
export const ROWS = RUN + ARRAY
export const US = RUN + 2 * ARRAY
export const VS = RUN + 3 * ARRAY
export const CELL_COLUMNS = RUN + 4 * ARRAY
export const CELL_ROWS = RUN + 5 * ARRAY
export const U_OFFSETS = RUN + 6 * ARRAY
export const V_OFFSETS = RUN + 7 * ARRAY
export const GRID_CELLS = RUN + 8 * ARRAY
export const SELECTED = RUN + 9 * ARRAY
