import { describe, expect, test } from 'vitest'
import { expectBracket } from '../../support/bracket.js'
import { randomFrom } from '../../support/inputs.js'
import { COVERS, estimateOf } from './cases.js'

// The input encodes 2^20 random bits, and the state has room for only 2^19.
const COPIES = 256
const BITS = 4096
const SMALL = { maxBytes: 2 ** 16, effort: 'fast' }

/** Copies far apart, each with Alice's points for its set bits, and then Bob's for one index. */
function index(bit, { dimensions, alice, bob }) {
  const random = randomFrom(1)
  const parts = [[], []]
  for (let copy = 0; copy < COPIES; copy++) {
    const asked = Math.floor(random() * BITS)
    const place = (part, [x, ...rest]) => parts[part].push(x + 20.3 * copy, ...rest)
    for (let j = 0; j < BITS; j++) if (j === asked ? bit : random() < 0.5) place(0, alice(j))
    for (const point of bob(asked)) place(1, point)
  }
  return parts.map((coords) => ({ coords: Float64Array.from(coords), dimensions }))
}

const onLine = {
  dimensions: 1,
  alice: (j) => [j / BITS],
  bob: (i) => [[(i - 0.5) / BITS - 2], [(i + 0.5) / BITS + 2]],
}

const step = (2 * Math.PI) / BITS
const polar = (length, j) => [length * Math.cos(j * step), length * Math.sin(j * step)]
const onCircle = {
  dimensions: 2,
  alice: (j) => polar(1, j),
  bob: (i) => [polar((1 + Math.cos(step)) / 2 - 4, i)],
}

/** Any bracket that is wide enough holds the optimum, so its width is checked as well. */
function expectTightBracket(result, optimum) {
  expectBracket(result, optimum)
  // The default algorithm promises no ratio, and is held to that of its hexagonal lattice.
  const { ratio = 7 } = result
  expect(result.upper).toBeLessThanOrEqual(ratio * optimum)
  expect(result.lower).toBeGreaterThanOrEqual(optimum / ratio)
}

const all = COVERS.map(([options]) => options)

describe.each([0, 1])('with the hidden bit %i', (bit) => {
  const line = index(bit, onLine)
  const circle = index(bit, onCircle)
  const forLine = [...all.filter(({ dimensions }) => dimensions === 1), { algorithm: 'coreset' }]
  const forCircle = [
    { algorithm: 'adaptive' },
    { algorithm: 'lattice' },
    { algorithm: 'lattice', lattice: 'square' },
    { algorithm: 'coreset' },
  ]

  test.each(forLine)('%j brackets 2 or 3 intervals a copy', async (options) => {
    const result = await estimateOf(line, { ...options, ...SMALL, dimensions: 1 })
    expectTightBracket(result, COPIES * (2 + bit))
  })

  test.each(forCircle)('%j brackets 1 or 2 discs a copy', async (options) => {
    expectTightBracket(
      await estimateOf(circle, { ...options, ...SMALL, radius: 2 }),
      COPIES * (1 + bit),
    )
  })
})
