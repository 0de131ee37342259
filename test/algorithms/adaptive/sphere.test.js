import fc from 'fast-check'
import { expect, test } from 'vitest'
import { createSketch } from '../../../lib/index.js'
import { batchOf, blob, planted, randomFrom, seeds, TURN } from '../../support/inputs.js'
import { globe, lonLat, vector } from '../../support/worlds.js'
import { checkedCover, estimateOf, SMALL, sketchOf } from './support.js'

test.each([
  ['two points 22 m apart across the date line', [179.9999, -179.9999], 0],
  ['four around the north pole', [0, 90, 180, -90], 89.9999],
  ['four around the south pole', [0, 90, 180, 270], -89.9999],
])('%s need one disc of 100 m', async (_, lons, lat) => {
  const points = lons.map((lon) => [lon, lat])
  expect(await checkedCover(globe(100), points)).toMatchObject({ lower: 1, upper: 1 })
})

test('200m and 0.2km agree', () => {
  const batch = batchOf(planted(globe(200, [2, 48]), { count: 900, each: 6, gap: 2.1 }))
  const [metres, kilometres] = ['200m', '0.2km'].map((radius) =>
    createSketch({ ...SMALL, radius })
      .add(batch)
      .toBytes(),
  )
  expect(Buffer.compare(metres, kilometres)).toBe(0)
})

test('a place has one name', () => {
  const bytesOf = (...lonsAndLats) => sketchOf(globe(100), lonsAndLats).toBytes()
  expect(bytesOf([180, 5], [270, 6], [360, 7], [12, 90], [-77, 90])).toEqual(
    bytesOf([-180, 5], [-90, 6], [0, 7], [0, 90]),
  )
})

/** Turns the globe about its axis, tips (0, 0) up to the latitude, and turns it again. */
function rotate(points, [spin, lon, lat]) {
  const [cos, sin] = [Math.cos, Math.sin].map((f) => f((lat * TURN) / 360))
  const [c, s] = [Math.cos(spin), Math.sin(spin)]
  return points.map((point) => {
    const [x, y0, z0] = vector(point)
    const [y, z] = [c * y0 - s * z0, s * y0 + c * z0]
    const [east, north] = lonLat([cos * x - sin * z, y, sin * x + cos * z])
    return [east + lon, north]
  })
}

const turns = fc.tuple(
  fc.double({ min: 0, max: TURN, noNaN: true }),
  fc.integer({ min: -180, max: 180 }),
  fc.integer({ min: -90, max: 90 }),
)

test.each([
  ['exact', 1, 300, 12, true],
  ['exact', 1_000_000, 150, 20, true],
  ['coarsened', 30_000, 4500, 70, true],
  ['coarsened', 1_000_000, 4500, 12, true],
  ['sampled', 5, 30_000, 400, false],
  ['sampled', 60_000, 30_000, 200, false],
])('rotated brackets overlap: %s, %i m', async (_, metres, count, spread, complete) => {
  const world = globe(metres)
  const overlap = async (seed, turn) => {
    const points = blob(world, world.origin, count, spread, randomFrom(seed))
    const estimates = []
    for (const rotation of [turn, [1, 180, 0], [2, 0, 90]]) {
      const effort = count > 1000 ? 'fast' : 'balanced'
      estimates.push(await estimateOf(world, rotate(points, rotation), { ...SMALL, effort }))
    }
    for (const one of estimates) {
      expect(one.complete).toBe(complete)
      for (const other of estimates) expect(one.lower).toBeLessThanOrEqual(other.upper)
    }
  }
  await fc.assert(fc.asyncProperty(seeds, turns, overlap), { numRuns: 2 })
})
