import { Readable } from 'node:stream'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { assign, parse } from '../../../lib/index.js'
import { DISTANCES, offset } from '../../support/covers.js'

const run = (centres, options, points) =>
  Readable.from(points).pipe(assign(centres, options)).toArray()
const discsOf = async (...args) => (await run(...args)).map(({ disc }) => disc)

function bruteForce(centres, points, distance, radius) {
  return points.map((point) => {
    const distances = centres.map((centre) => distance(centre, point))
    const least = Math.min(...distances)
    return least <= radius * (1 + 1e-9) ? distances.indexOf(least) : -1
  })
}

test('agrees with brute force in any metric, dimension and place, ties included', async () => {
  const input = fc.integer({ min: 1, max: 4 }).chain((dimensions) => {
    const point = fc.array(fc.integer({ min: -12, max: 12 }), {
      minLength: dimensions,
      maxLength: dimensions,
    })
    return fc.tuple(fc.constant(dimensions), fc.array(point, { size: 'medium' }), fc.array(point))
  })
  const metrics = fc.constantFrom('l1', 'l2', 'linf')
  const scales = fc.constantFrom(1, 2 ** -700, 2 ** 700)
  const origins = fc.constantFrom(0, -(2 ** 35), 2 ** 41)
  const property = fc.asyncProperty(
    input,
    metrics,
    scales,
    origins,
    async (given, metric, scale, origin) => {
      const [dimensions, centres, points] = given
      const move = (list) => list.map((point) => point.map((value) => (value + origin) * scale))
      const distance =
        metric === 'l2' ? (a, b) => +DISTANCES.l2(a, b).toFixed(9) : DISTANCES[metric]
      const found = await discsOf(
        move(centres),
        { radius: 4 * scale, metric, dimensions },
        move(points),
      )
      expect(found).toEqual(bruteForce(centres, points, distance, 4))
    },
  )
  await fc.assert(property, { numRuns: 400 })
})

test('agrees with brute force on the sphere, from 1 m to 1,000 km', async () => {
  const places = fc.constantFrom([0, 90], [77, -90], [180, 0], [-180, 65], [10, 89.99999], [0, 0])
  const steps = fc.array(
    fc.tuple(fc.integer({ min: -300, max: 300 }), fc.integer({ min: -300, max: 300 })),
    { minLength: 8 },
  )
  const radii = fc.constantFrom(1, 500, 1e6)
  const property = fc.asyncProperty(places, radii, steps, steps, async (place, radius, a, b) => {
    // The odd fractions keep ties away, which two formulas would break differently.
    const spread = (list, shift) =>
      list.map(([i, j], n) =>
        offset(place, (radius * (i + shift * Math.sqrt(n + 2))) / 100, (radius * j) / 100),
      )
    const [centres, points] = [spread(a, 0.37), spread(b, -0.11)]
    const from0To360 = points.map(([lon, lat]) => [lon < 0 ? lon + 360 : lon, lat])
    const expected = bruteForce(centres, points, DISTANCES.sphere, radius)
    expect(await discsOf(centres, { radius: `${radius}m` }, points)).toEqual(expected)
    expect(await discsOf(centres, { radius: `${radius}m` }, from0To360)).toEqual(expected)
  })
  await fc.assert(property, { numRuns: 200 })
})

test.each([
  [
    'across the date line',
    [180 - 2 ** -18, 0],
    [-180 + 2 ** -17 + 2 ** -45, 0],
    3 * 2 ** -18 + 2 ** -45,
  ],
  ['over a pole', [10, 90 - 2 ** -17], [-170, 90 - 2 ** -18], 3 * 2 ** -18],
  ['along a meridian', [33, -60], [33, -60 - 2 ** -16], 2 ** -16],
])('the tolerance is one part in 10^9 at about 1 m, %s', async (_, centre, point, degrees) => {
  const metres = (degrees * Math.PI * 6_371_008.8) / 180
  expect(await discsOf([centre], { radius: `${metres / (1 + 0.9e-9)}m` }, [point])).toEqual([0])
  expect(await discsOf([centre], { radius: `${metres / (1 + 1.1e-9)}m` }, [point])).toEqual([-1])
})

test('copies each shape of input with its other fields, and counts the uncovered', async () => {
  const coords = Float64Array.of(9, 0, 50, 0, 0, 0)
  const inputs = [{ x: 1, y: 0, name: 'a' }, [10, 1], { x: 0, y: 2 + 3e-9 }, { coords, tag: 1 }]
  const stage = assign({ coords: Float64Array.of(0, 0, 10, 0) }, { radius: 2 })
  expect(await Readable.from(inputs.map(Object.freeze)).pipe(stage).toArray()).toStrictEqual([
    { x: 1, y: 0, name: 'a', disc: 0 },
    Object.assign([10, 1], { disc: 1 }),
    { x: 0, y: 2 + 3e-9, disc: -1 },
    { coords, tag: 1, disc: Int32Array.of(1, -1, 0) },
  ])
  expect(stage.uncovered).toBe(2)
})

test('gets single points from parse(), and writes to the field it is given', async () => {
  const stage = assign(new Set([{ lon: 2, lat: 48 }]), { radius: '1km', field: 'depot' })
  const points = Readable.from(['lat,lon\n48,2\n']).pipe(parse()).pipe(stage)
  expect(await points.toArray()).toEqual([{ lon: 2, lat: 48, depot: 0 }])
})

test('refuses bad points, centres and options by name', async () => {
  const bad = run([], { radius: 1 }, [
    [0, 0],
    [NaN, 0],
  ])
  await expect(bad).rejects.toMatchObject({ code: 'UDC_INVALID_POINT', record: 2 })
  await expect(run([], { radius: 1 }, [{ lon: 0, lat: 0 }])).rejects.toThrow(/has no unit/)
  expect(() =>
    assign(
      [
        [0, 0],
        [0, 91],
      ],
      { radius: '1km' },
    ),
  ).toThrow(/centres, record 2: latitude/)
  expect(() => assign('centres.csv', { radius: 1 })).toThrow(/centres must be/)
  expect(() => assign([])).toThrow(/radius must be/)
  expect(() => assign([], { radius: 1, field: 'x' })).toThrow(/field must be/)
})
