// A snapshot must not depend on whether the kernels ran.

import fc from 'fast-check'
import { expect, test, vi } from 'vitest'
import { createSketch } from '../../lib/core.js'
import { loadKernels } from '../../lib/kernels/kernels.js'
import { batchOf, randomFrom, seeds, times } from '../support/inputs.js'

vi.resetModules()
const withoutKernels = await import('../../lib/core.js')
vi.stubGlobal('WebAssembly', undefined)
const noKernels = (await import('../../lib/kernels/kernels.js')).loadKernels()
vi.unstubAllGlobals()

test('one copy of the package has the kernels, and the other has none', () => {
  expect(loadKernels()).toBeDefined()
  expect(noKernels).toBeUndefined()
})

/** A random walk with jumps. Some of its points are rounded, so that they fall on borders. */
function walk(count, step, jump, random) {
  let place = jump()
  return times(count, () => {
    place = random() < 0.02 ? jump() : place.map((value) => value + step * (random() - 0.5))
    return random() < 0.2 ? place.map(Math.round) : place
  })
}

function expectSameBytes(options, points) {
  const [first, second] = [createSketch, withoutKernels.createSketch].map((create) =>
    Buffer.from(create(options).add(batchOf(points)).toBytes()),
  )
  expect(first.equals(second)).toBe(true)
}

const sketches = fc.constantFrom({ maxBytes: 2 ** 16 }, { algorithm: 'lattice' })
const counts = fc.integer({ min: 5000, max: 9000 })

test('in the plane, out to indices that do not fit in 32 bits', () => {
  const metrics = fc.constantFrom('l2', 'l1', 'linf')
  const spreads = fc.constantFrom(10, 1e4, 4e9, 6e10, 1e12)
  fc.assert(
    fc.property(
      sketches,
      metrics,
      spreads,
      counts,
      seeds,
      (sketch, metric, spread, count, seed) => {
        const random = randomFrom(seed)
        const points = walk(count, 1, () => times(2, () => spread * (2 * random() - 1)), random)
        expectSameBytes({ ...sketch, metric, radius: 1, seed: seed >>> 0 }, points)
      },
    ),
    { numRuns: 60 },
  )
})

test('on the sphere, with its poles and its date line', () => {
  const radii = fc.constantFrom(1, 50, 3000, 100_000)
  fc.assert(
    fc.property(sketches, radii, counts, seeds, (sketch, metres, count, seed) => {
      const random = randomFrom(seed)
      const jump = () => [380 * random() - 190, 190 * random() - 95]
      const points = walk(count, metres / 1e5, jump, random).map(([lon, lat]) => [
        Math.max(-180, Math.min(180, lon)),
        Math.max(-90, Math.min(90, lat)),
      ])
      expectSameBytes({ ...sketch, radius: `${metres}m`, seed: seed >>> 0 }, points)
    }),
    { numRuns: 60 },
  )
})
