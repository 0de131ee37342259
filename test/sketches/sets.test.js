import fc from 'fast-check'
import { expect, test } from 'vitest'
import { ByteReader, ByteWriter } from '../../lib/collections/bytes.js'
import { codeBytes } from '../../lib/sketches/cell-code.js'
import { CellSet } from '../../lib/sketches/cell-set.js'
import { PointSet } from '../../lib/sketches/point-set.js'
import { WindowSample } from '../../lib/sketches/window-sample.js'
import { randomFrom, seeds, shuffled, times } from '../support/inputs.js'

function bytesOf(set) {
  const out = new ByteWriter()
  set.write(out)
  return out.finish()
}

const sizes = (most) => fc.noBias(fc.integer({ min: 1, max: most }))

test('the code of a set of cells never shrinks as the set grows', () => {
  for (const bits of [8, 13, 20, 30]) {
    const lengths = times(Math.min(2 ** bits, 20_000), (i) => codeBytes(i + 1, bits))
    expect(lengths.filter((length, i) => length < lengths[i - 1])).toEqual([])
  }
})

test('a cell set keeps the finest level that fits, however it was put together', () => {
  const holds = (finest, share, count, seed) => {
    const random = randomFrom(seed)
    const range = 2 ** (finest * (0.4 + 0.6 * random()))
    const cells = times(count, () => Math.floor(range * random()))
    const level = (bits) => new Set(cells.map((cell) => cell >>> (finest - bits)))
    let bits = finest
    while (codeBytes(level(bits).size, bits) > share) bits--

    const [set, other, loaded] = times(3, () => new CellSet(finest, share))
    const part = random()
    const charges = cells.map((cell) => ((random() < part ? set : other).add(cell), set.charge))
    set.merge(other)
    expect([...charges, set.charge].every((charge, i) => !(charge < charges[i - 1]))).toBe(true)
    expect(bytesOf(set).length).toBeLessThanOrEqual(5 + set.charge)
    loaded.read(new ByteReader(bytesOf(set)))
    for (const one of [set, loaded, set.clone()]) {
      expect([one.bits, String(one.sorted())]).toEqual([
        bits,
        String(Int32Array.from(level(bits)).sort()),
      ])
    }
  }
  const [grids, shares] = [fc.constantFrom(12, 20, 30), fc.constantFrom(8, 100, 512)]
  fc.assert(fc.property(grids, shares, sizes(1500), seeds, holds))
})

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

test('a window sample is the longest prefix that fits, also where priorities tie', () => {
  const summariser = {
    create: () => new Set(),
    merge: (into, from) => from.forEach((point) => into.add(point)),
    charge: (points) => points.size,
  }
  const priorityOf = (window) => ((window * 37) % 29) * 2 ** 27
  const holds = (budget, count, seed) => {
    const random = randomFrom(seed)
    const points = times(count, (id) => ({ id, window: Math.floor(60 * random() ** 2) }))
    const upTo = (limit) => points.filter(({ window }) => priorityOf(window) <= limit)
    const overflowing = times(29, priorityOf).filter((limit) => upTo(limit).length > budget)
    const threshold = Math.min(2 ** 32, ...overflowing)

    const [sample, other] = times(2, () => new WindowSample(summariser, budget, 1))
    for (const { id, window } of shuffled([...points, ...points], random)) {
      const shard = random() < 0.5 ? sample : other
      if (priorityOf(window) >= shard.threshold) continue
      const kept = shard.open(priorityOf(window), [window])
      kept.summary.add(id)
      shard.recharge(kept)
    }
    sample.merge(other)
    const ids = sample.windows().flatMap(({ summary }) => [...summary])
    expect(sample.threshold).toBe(threshold)
    expect(ids.sort((a, b) => a - b)).toEqual(upTo(threshold - 1).map(({ id }) => id))
  }
  fc.assert(fc.property(sizes(200), sizes(300), seeds, holds))
})
