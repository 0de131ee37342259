import fc from 'fast-check'
import { expect, test } from 'vitest'
import { ByteWriter } from '../../lib/collections/bytes.js'
import { PointSet } from '../../lib/sketches/point-set.js'

function bytesOf(set) {
  const out = new ByteWriter()
  set.write(out)
  return out.finish()
}

test('a point set holds each pair once, with −0 as 0, and writes them in one order', () => {
  const value = fc.constantFrom(0, -0, 1, -1, 0.1, 2 ** 40, 5e-324, 1e250)
  const holds = (pairs) => {
    const [set, reversed] = [new PointSet(), new PointSet()]
    for (const pair of pairs) set.add(...pair)
    for (const pair of pairs.toReversed()) reversed.add(...pair)
    expect(set.size).toBe(new Set(pairs.map(String)).size)
    expect(bytesOf(reversed)).toEqual(bytesOf(set))
  }
  fc.assert(fc.property(fc.array(fc.tuple(value, value), { maxLength: 150, size: 'max' }), holds))
})
