import fc from 'fast-check'
import { expect, test } from 'vitest'
import { ByteReader, ByteWriter } from '../../lib/collections/bytes.js'
import { quadtreeBytes, readQuadtree, writeQuadtree } from '../../lib/sketches/quadtree-code.js'
import { randomFrom, seeds, times } from '../support/inputs.js'

test('a quadtree takes half a byte for each inner node, and reads back as it was', () => {
  const holds = (bits, count, seed) => {
    const random = randomFrom(seed)
    const range = 2 ** (bits * random())
    const start = Math.floor((2 ** bits - range) * random())
    const cells = [...new Set(times(count, () => start + Math.floor(range * random())))]
    const levels = times(bits / 2, (up) => new Set(cells.map((cell) => cell >>> (2 * up + 2))).size)
    const bytes = Math.ceil(levels.reduce((a, b) => a + b) / 2)
    const sorted = Int32Array.from(cells).sort()
    expect(quadtreeBytes(sorted, bits)).toBe(bytes)

    const out = new ByteWriter()
    writeQuadtree(sorted, bits, out)
    expect(out.length).toBe(bytes)
    expect(String(readQuadtree(bits, new ByteReader(out.finish())))).toBe(String(sorted))
  }
  const counts = fc.integer({ min: 1, max: 500 })
  fc.assert(fc.property(fc.constantFrom(2, 10, 18, 24), counts, seeds, holds))
})

test('a node with no child, and a tree that runs past the end, are refused', () => {
  const read = (...bytes) => readQuadtree(4, new ByteReader(Uint8Array.from(bytes)))
  expect([...read(0x82)]).toEqual([7])
  expect(() => read(0x02)).toThrow(/malformed/)
  expect(() => read(0xff)).toThrow(/claims more/)
})
