import { Readable } from 'node:stream'
import { describe, expect, test } from 'vitest'
import { cover } from '../../../lib/core.js'
import { udcCover } from '../../../lib/index.js'
import { batchOf, blob, planted, randomFrom, times } from '../../support/inputs.js'
import { globe, missed, plane } from '../../support/worlds.js'

const VILLAGES = [
  { x: 0, y: 0, people: 900 },
  { x: 3, y: 0, people: '400' },
  { x: 20, y: 5, people: 50n },
  { x: 40, y: 5, people: 0 },
]

test("a centre has the weight that it adds, and its site's other fields", async () => {
  const sites = [
    { x: 19, y: 5, name: 'hall' },
    { x: 1, y: 0, name: 'school', weight: 'heavy' },
  ]
  const plan = udcCover({ radius: 2, weight: 'people', sites })
  const estimates = []
  plan.on('estimate', (estimate) => estimates.push(estimate))
  expect(await Readable.from(VILLAGES).pipe(plan).toArray()).toEqual([
    { x: 1, y: 0, weight: 1300, name: 'school', weight_2: 'heavy' },
    { x: 19, y: 5, weight: 50, name: 'hall' },
  ])
  expect(estimates).toMatchObject([
    { lower: 2, upper: 2, covered: 1350, total: 1350, unreachable: 0, points: 4 },
  ])
})

test('without these options, centres and estimates have no further fields', async () => {
  const { centres, estimate } = await cover(VILLAGES, { radius: 2, onInvalid: 'skip' })
  expect(Object.keys(centres[0])).toEqual(['x', 'y'])
  expect(estimate).not.toHaveProperty('covered')
})

test('the centre of a lone point is that point, to the digit', async () => {
  const points = [
    { lon: 11.5, lat: 48.1 },
    { lon: -0.3, lat: 7.7 },
  ]
  const { centres } = await cover(points, { radius: '1km', maxDiscs: 5 })
  expect(centres).toEqual(expect.arrayContaining(points.map((point) => ({ ...point, weight: 1 }))))
})

test('a share that a double cannot hold asks for no point too many', async () => {
  const points = times(100, (i) => [10 * i, 0])
  for (const coverage of [0.07, '7%']) {
    expect((await cover(points, { coverage })).estimate).toMatchObject({ lower: 7, upper: 7 })
  }
})

test.each([
  [-1, 'is negative: -1'],
  [undefined, 'is missing'],
  ['', 'is missing'],
  ['0x10', 'is not a number: "0x10"'],
  [Infinity, 'is too large'],
])(
  'the weight %j is an error with its record, or is skipped and counted',
  async (people, fault) => {
    const points = VILLAGES.with(1, { x: 3, y: 0, people })
    await expect(cover(points, { weight: 'people' })).rejects.toMatchObject({
      code: 'UDC_INVALID_POINT',
      record: 2,
      message: expect.stringContaining(`record 2: the weight in "people" ${fault}`),
    })
    const { estimate } = await cover(points, { weight: 'people', onInvalid: 'skip' })
    expect(estimate).toMatchObject({ total: 950, invalid: 1 })
  },
)

test.each([
  [{ maxDiscs: 1.5 }, /^maxDiscs must be an integer/],
  [{ coverage: 95 }, /^coverage must be above 0 and at most 1, or a percentage/],
  [{ coverage: '101%' }, /^coverage must be/],
  [{ minWeight: -1 }, /^minWeight must be/],
  [{ weight: '' }, /^weight must be/],
  [{ sites: 'shops.csv' }, /^sites must be an array/],
  [{ sites: Readable.from([]) }, /toArray/],
  [{ existing: [[0, NaN]] }, /^in the existing centres, record 1: y/],
  [{ maxDiscs: 1, restore: new Uint8Array(0) }, /snapshot keeps neither weights/],
  [{ maxDiscs: 1, dimensions: 3 }, /^dimensions must be 2/],
])('%j is refused', (options, message) => expect(() => udcCover(options)).toThrow(message))

describe.each([plane('l2'), globe(5000, [180, 10])].map((world) => [world.name, world]))(
  '%s',
  (_, world) => {
    const options = { ...world.options, effort: 'fast' }

    test('crowded points that are merged to fit are never counted as covered unless they are', async () => {
      const points = blob(world, world.origin, 12_000, 0.9, randomFrom(3)).concat(
        blob(world, world.at(1.8, 0), 4000, 0.5, randomFrom(4)),
      )
      const sites = blob(world, world.at(1, 0), 8, 1, randomFrom(5))
      for (const more of [{}, { sites }, { sites: 'points' }, { existing: [world.at(-1, 0)] }]) {
        const { centres, estimate } = await cover(batchOf(points), {
          ...options,
          ...more,
          maxDiscs: 1,
          maxBytes: '64KiB',
        })
        const covers = (places) =>
          points.length - missed(world, points, [...places, ...(more.existing ?? [])]).length
        const truly = covers(centres.map(({ x, y }) => [x, y]))
        expect(estimate.bytes).toBeLessThanOrEqual(2 ** 16)
        expect(estimate.covered).toBeLessThanOrEqual(truly)
        expect(estimate.covered).toBeGreaterThan(0.7 * truly)
        for (const rival of more.sites === sites ? sites : points.slice(0, 10)) {
          expect(estimate.coveredAtMost).toBeGreaterThanOrEqual(Math.max(truly, covers([rival])))
        }
      }
    })

    test('a planted optimum is found and proved', async () => {
      const points = planted(world, { count: 25, each: 12, gap: 6 })
      const { estimate } = await cover(batchOf(points), { ...world.options, maxDiscs: 10 })
      expect(estimate).toMatchObject({ covered: 120, coveredAtMost: 120, lower: 10 })
    })
  },
)

test('points that cannot be merged to fit stop the plan', async () => {
  const points = batchOf(times(3000, (i) => [i, 0]))
  await expect(cover(points, { maxDiscs: 1, maxBytes: '64KiB' })).rejects.toMatchObject({
    code: 'UDC_STATE_TOO_LARGE',
  })
})

test('free placement covers no less than centres at the points do', async () => {
  const points = batchOf(blob(plane('l2'), [0, 0], 300, 30, randomFrom(9)))
  for (const maxDiscs of [3, 40]) {
    const covered = async (sites) =>
      (await cover(points, { radius: 0.3, maxDiscs, sites, effort: 'fast' })).estimate.covered
    expect(await covered()).toBeGreaterThanOrEqual(await covered('points'))
  }
})

test('many fractional weights add up without drift', async () => {
  const { coords } = batchOf(times(160_000, (i) => [10 * (i % 2), 0]))
  const kept = new Map([['w', times(160_000, () => 0.3)]])
  const { estimate } = await cover({ coords, kept }, { weight: 'w', coverage: 0.5 })
  expect(estimate).toMatchObject({ lower: 1, upper: 1, covered: 24_000, total: 48_000 })
})

test('a point on the rim of a site is covered, also far from the origin', async () => {
  const sites = [[500_000, 9_000_000]]
  const { estimate } = await cover([...sites, [500_003, 9_000_004]], { radius: 5, sites })
  expect(estimate).toMatchObject({ upper: 1, covered: 2 })
})

test.each([
  ['one distant point', [[3e5, 0], ...times(3000, (i) => [i * 1e-6, 0])], 3001],
  ['duplicates', times(3000, (i) => [3 * (i % 1500), 0]), 4],
])('%s cannot make points that fit too large', async (_, points, covered) => {
  const options = { maxDiscs: 2, maxBytes: '64KiB', sites: 'points', effort: 'fast' }
  expect((await cover(batchOf(points), options)).estimate).toMatchObject({ covered })
})
