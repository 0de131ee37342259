/** The windows in snapshot format 2, which adds the rung of the ladder and coarse windows. */

import type { ByteReader, ByteWriter } from '../../../collections/bytes.js'
import { readCells, writeCells } from '../../../sketches/cell-code.js'
import { readQuadtree, writeQuadtree } from '../../../sketches/quadtree-code.js'
import { KEEP_ALL, NO_SLOT } from '../../../sketches/window-sample.js'
import { checkGrid, readGridCells, readOffsets, setGridCells, type Codec } from './codec-parts.js'
import type { Ladder } from './ladder.js'
import type { StreamCounts } from './stream-counts.js'

/** In place of the level of a window's cells, this says that a quadtree of coarse cells follows. */
const QUADTREE = 255

/** No window is shorter than its key, two counts, a level and two one-byte lists. */
const MIN_WRITTEN_BYTES = 7

export const format2: Codec = {
  write({ ladder, counts }, out) {
    const { rung, table } = ladder
    out.u8(counts.windowCells.precision)
    for (const counter of counts.counters) counter.write(out)
    out.u32(rung.maxWindowBytes)
    out.u8(rung.coarseBits)
    out.f64(rung.fineThreshold)
    out.f64(table.sample.threshold)
    out.u32(table.sample.size)
    for (const slot of table.sample.slots()) writeWindow(ladder, slot, out)
  },

  read({ ladder, counts }, input) {
    const { table } = ladder
    const precision = input.u8()
    // It is lower than usual in a sketch that has been merged with one of format 1.
    const known = [table.layout.cellPrecision, table.layout.windowCellPrecision].includes(precision)
    input.check(known, 'a counter has a precision that its options do not allow')
    counts.windowCells.lowerPrecision(precision)
    for (const counter of counts.counters) counter.read(input)
    readRung(ladder, input)
    for (let left = input.count(MIN_WRITTEN_BYTES); left > 0; left--) {
      readWindow(ladder, counts, input)
    }
  },
}

function readRung(ladder: Ladder, input: ByteReader): void {
  const { topRung, bottomRung } = ladder.table.layout
  const rung = { maxWindowBytes: input.u32(), coarseBits: input.u8(), fineThreshold: input.f64() }
  const threshold = input.f64()
  const inRange = (limit: 'maxWindowBytes' | 'coarseBits'): boolean =>
    rung[limit] >= bottomRung[limit] && rung[limit] <= topRung[limit]
  const valid = inRange('maxWindowBytes') && inRange('coarseBits') && rung.coarseBits % 2 === 0
  input.check(valid, 'it has a level of detail that its options do not allow')
  const ordered = rung.fineThreshold >= 1 && rung.fineThreshold <= threshold
  input.check(ordered && threshold <= KEEP_ALL, 'its threshold is out of range')
  ladder.lowerTo(rung, threshold)
}

function writeWindow(ladder: Ladder, slot: number, out: ByteWriter): void {
  const { table } = ladder
  for (const index of table.sample.keyOf(slot)) out.signedVarint(index)
  const latticeCells = table.latticeCellsOf(slot)
  out.varint(latticeCells.length)
  writeCells(latticeCells, table.latticeCellBits, out)
  if (ladder.isFine(slot)) for (const offset of table.offsetsOf(slot)) out.f64(offset)
  const usesQuadtree = ladder.usesQuadtree(slot)
  const bits = table.gridCells.bitsOf(slot)
  const cells = table.gridCells.cellsOf(slot)
  if (usesQuadtree) {
    out.u8(QUADTREE)
    writeQuadtree(cells, bits, out)
  } else {
    out.u8(bits)
    out.varint(cells.length)
    writeCells(cells, bits, out)
  }
}

function readWindow(ladder: Ladder, counts: StreamCounts, input: ByteReader): void {
  const { table } = ladder
  const { sample, layout } = table
  const key = [input.signedVarint(), input.signedVarint()]
  const priority = counts.priorityOf(key)
  const isNew = priority < sample.threshold && sample.find(priority, key) === NO_SLOT
  input.check(isNew, 'a window is repeated or outside the sample')
  const slot = sample.insert(priority, key)
  table.prepare(slot)

  const latticeLimit = layout.latticeColumns * layout.latticeRows
  const latticeCount = input.varint()
  input.check(latticeCount > 0 && latticeCount <= latticeLimit, 'a window is misnamed or empty')
  const latticeBits = table.latticeBitsOf(slot)
  for (const cell of readCells(latticeCount, table.latticeCellBits, input)) {
    input.check(cell < latticeLimit, 'a list of cells is malformed')
    latticeBits[cell >>> 5] |= 1 << cell
  }

  if (ladder.isFine(slot)) readOffsets(table, slot, input)
  const level = input.u8()
  if (level !== QUADTREE) return readGridCells(ladder, slot, level, input.varint(), input)
  const { coarseBits } = ladder.rung
  const cells = readQuadtree(coarseBits, input)
  checkGrid(ladder, slot, coarseBits, cells.length, input)
  setGridCells(ladder, slot, cells, coarseBits, input)
}
