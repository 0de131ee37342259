import fc from 'fast-check'
import { expect, test } from 'vitest'
import { ByteReader, ByteWriter } from '../../lib/collections/bytes.js'
import { codeBytes, readCells, writeCells } from '../../lib/sketches/cell-code.js'
import { CellSets } from '../../lib/sketches/cell-sets.js'
import { randomFrom, seeds, times } from '../support/inputs.js'

const sizes = (most) => fc.noBias(fc.integer({ min: 1, max: most }))

test('the code of a set of cells never shrinks as the set grows', () => {
  for (const bits of [8, 13, 20, 30]) {
    const lengths = times(Math.min(2 ** bits, 20_000), (i) => codeBytes(i + 1, bits))
    expect(lengths.filter((length, i) => length < lengths[i - 1])).toEqual([])
  }
})

test('a cell set keeps the finest level that fits, however it was put together', () => {
  const holds = (finest, maxBytes, count, seed) => {
    const random = randomFrom(seed)
    const range = 2 ** (finest * (0.4 + 0.6 * random()))
    const cells = times(count, () => Math.floor(range * random()))
    const level = (bits) => new Set(cells.map((cell) => cell >>> (finest - bits)))
    let bits = finest
    while (codeBytes(level(bits).size, bits) > maxBytes) bits--

    const [sets, other] = times(2, () => new CellSets())
    const [merged, loaded, copied] = [0, 1, 5]
    for (const one of [sets, other]) one.open(merged, finest)
    const [part, fitting] = [random(), random() ** 4]
    for (const cell of cells) {
      const one = random() < part ? sets : other
      while (one.append(merged, Int32Array.of(cell), 0, 1, finest) === 0) {
        one.fit(merged, finest, maxBytes)
      }
      // Reading a set sorts it, and must not change it.
      if (random() < fitting) one.sizeOf(merged)
      if (random() < fitting) one.fit(merged, finest, maxBytes)
    }
    sets.merge(merged, other, merged)
    sets.fit(merged, finest, maxBytes)

    const out = new ByteWriter()
    writeCells(sets.cellsOf(merged), bits, out)
    expect(out.length).toBeLessThanOrEqual(maxBytes)
    other.replace(loaded, readCells(sets.sizeOf(merged), bits, new ByteReader(out.finish())), bits)
    other.copy(copied, sets, merged)
    const expected = [bits, String(Int32Array.from(level(bits)).sort())]
    const contents = (one, slot) => [one.bitsOf(slot), String(one.cellsOf(slot))]
    expect(contents(sets, merged)).toEqual(expected)
    expect(contents(other, loaded)).toEqual(expected)
    expect(contents(other, copied)).toEqual(expected)
  }
  const [grids, limits] = [fc.constantFrom(12, 20, 30), fc.constantFrom(8, 100, 512)]
  fc.assert(fc.property(grids, limits, sizes(1500), seeds, holds))
})

test('a set fills up as it grows, however often it is read, so its owner hears of the growth', () => {
  for (const bits of [12, 30]) {
    const sets = new CellSets()
    sets.open(0, bits)
    let sizeAtFit = 0
    for (let cell = 0; cell < 4000; cell++) {
      while (sets.append(0, Int32Array.of(cell), 0, 1, bits) === 0) {
        sets.fit(0, bits, Infinity)
        sizeAtFit = cell
      }
      expect(sets.sizeOf(0)).toBe(cell + 1)
      expect(cell).toBeLessThanOrEqual(1.5 * sizeAtFit + 16)
    }
  }
})
