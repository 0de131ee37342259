import { describe, expect, test } from 'vitest'
import { RING_CELLS_PER_DISC, Rings } from '../../../lib/geometry/rings.js'
import { expectBracket } from '../../support/bracket.js'
import { randomFrom } from '../../support/inputs.js'
import { estimateOf } from '../shifting/cases.js'

const EARTH = 6_371_008.8
const DEGREE = Math.PI / 180
const { sin, cos, asin, atan2, hypot, sqrt, PI } = Math
const RADII = [1, 37, 5e3, 2e5, 6.1e5, 8.3e5, 9.3e5, 1e6]

/** The place `angle` away on a bearing, by vectors so that it is precise at the poles. */
function travel([lon, lat], angle, bearing) {
  const [ahead, east] = [sin(angle) * cos(bearing), sin(angle) * sin(bearing)]
  const out = cos(angle) * cos(lat * DEGREE) - ahead * sin(lat * DEGREE)
  const up = cos(angle) * sin(lat * DEGREE) + ahead * cos(lat * DEGREE)
  const turned = lon + atan2(east, out) / DEGREE
  return [((turned + 540) % 360) - 180, atan2(up, hypot(out, east)) / DEGREE]
}

function between([lonA, latA], [lonB, latB]) {
  const half = (degrees) => sin((degrees * DEGREE) / 2) ** 2
  return (
    2 * asin(sqrt(half(latA - latB) + cos(latA * DEGREE) * cos(latB * DEGREE) * half(lonA - lonB)))
  )
}

describe.each(RADII)('rings for %i m', (metres) => {
  const angle = metres / EARTH
  const rings = new Rings(metres)
  const random = randomFrom(metres)
  const nearPole = () =>
    travel([0, random() < 0.5 ? 90 : -90], 7 * angle * random() ** 2, 7 * random())
  const onDateLine = () => [-180, 180 * random() - 90]
  const places = Array.from({ length: 300 }, (_, i) => (i % 3 ? nearPole() : onDateLine()))

  test('each cell fits in a disc', () => {
    for (const place of places) {
      rings.locate(...place)
      const { ring, column, cap, height, count } = rings
      const colatitude = ring < 0 ? 0 : ring === count ? PI : cap + (ring + 0.5) * height
      const centre = [((column + 0.5) / rings.columns(ring)) * 360 - 180, 90 - colatitude / DEGREE]
      expect(between(centre, place)).toBeLessThanOrEqual(angle)
    }
  })

  test('a disc meets no more cells than the ratio says', () => {
    const met = [[0, 90], ...places].map((centre) => {
      const cells = new Set()
      for (let i = 0; i < 240; i++) {
        rings.locate(...travel(centre, i < 200 ? angle : angle * random() ** 2, (i * PI) / 100))
        cells.add(`${rings.ring} ${rings.column}`)
      }
      return cells.size
    })
    expect(Math.max(...met)).toBeLessThanOrEqual(RING_CELLS_PER_DISC)
    expect(Math.max(...met)).toBeGreaterThanOrEqual(9)
  })
})

// The steps of the proof in docs/algorithms.md, over the whole range of radii.
test('the rings keep the proportions that the proof uses', () => {
  for (let metres = 1e6; metres >= 1; metres *= metres > 1e5 ? 0.999 : 0.9) {
    const rings = new Rings(metres)
    const angle = (metres / EARTH) * (1 + 1e-6)
    const inner = (ring) => rings.cap + ring * rings.height
    const met = (ring, colatitude) =>
      2 + Math.floor((asin(sin(angle) / sin(colatitude)) / PI) * rings.columns(ring))
    const near = (ring, reaching) => met(ring, inner(reaching) - angle)
    expect(rings.height).toBeGreaterThan(angle)
    expect(1 + rings.columns(0)).toBeLessThanOrEqual(12)
    expect(1 + near(0, 1) + met(1, inner(1))).toBeLessThanOrEqual(12)
    expect(near(0, 2)).toBeLessThanOrEqual(4)
    for (let ring = 1; ring < Math.min(rings.count / 2, 40); ring++) {
      expect(met(ring, Math.min(inner(ring), PI - inner(ring + 1)))).toBeLessThanOrEqual(4)
    }
  }
})

test('lattice brackets discs planted all over the globe', async () => {
  const random = randomFrom(1)
  const angle = 20_000 / EARTH
  const witnesses = [
    [0, 90],
    [0, -90],
  ]
  for (let lat = -85; lat <= 85; lat += 2) {
    for (let lon = -180; lon < 180; lon += 6) witnesses.push([lon, lat])
  }
  const points = witnesses.flatMap((witness) => {
    const centre = travel(witness, angle * random(), 7 * random())
    return [witness, ...Array.from({ length: 8 }, () => travel(centre, angle, 7 * random()))]
  })
  const result = await estimateOf(points, { algorithm: 'lattice', radius: '20km' })
  expectBracket(result, witnesses.length)
  expect(result.upper).toBeLessThanOrEqual(RING_CELLS_PER_DISC * witnesses.length)
  expect(result.lower).toBeGreaterThanOrEqual(witnesses.length / RING_CELLS_PER_DISC)
})

test('180 and −180 are one meridian, and a pole is one place', async () => {
  const points = [
    [180, 10],
    [-180, 10],
    [5, 90],
    [-77, 90],
    [120, 89.9999],
  ]
  const result = await estimateOf(points, { algorithm: 'lattice', radius: '100m' })
  expect(result).toMatchObject({ upper: 2, confidence: 1, ratio: 12 })
})
