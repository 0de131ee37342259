// Wherever the bounds of separate parts are added, these tests put points on the parts' borders.

import { Readable } from 'node:stream'
import { finished } from 'node:stream/promises'
import fc from 'fast-check'
import { afterEach, describe, expect, test, vi } from 'vitest'
import { WindowBlocks } from '../../../lib/algorithms/adaptive/solve/blocks.js'
import { packRaster } from '../../../lib/algorithms/adaptive/solve/dense-windows.js'
import { splitIntoRegions } from '../../../lib/algorithms/adaptive/solve/partition.js'
import { QUICK_RASTER } from '../../../lib/algorithms/adaptive/solve/tuning.js'
import { WindowLayout } from '../../../lib/algorithms/adaptive/state/layout.js'
import { solveEachWindow } from '../../../lib/algorithms/adaptive/solve/window-batches.js'
import { WindowSummary } from '../../../lib/algorithms/adaptive/state/window-summary.js'
import { solveAllWindows } from '../../../lib/algorithms/adaptive/solve/complete.js'
import { WindowedState } from '../../../lib/algorithms/adaptive/state/windowed.js'
import { resolveSettings } from '../../../lib/api/options.js'
import { createSketch, graphEstimator } from '../../../lib/index.js'
import { runTask } from '../../../lib/runtime/scheduler.js'
import { expectBracket } from '../../support/bracket.js'
import { batchOf, blob, randomFrom, seeds, tangles, times, TURN } from '../../support/inputs.js'
import { optimum } from '../../support/optimum.js'
import { globe, plane } from '../../support/worlds.js'
import { estimateOf, SMALL } from './support.js'

const limits = vi.hoisted(() => ({ items: undefined, sweepOnly: false }))
vi.mock('../../../lib/algorithms/adaptive/solve/tuning.js', async (original) => {
  const actual = await original()
  return {
    ...actual,
    get MAX_JOB_ITEMS() {
      return limits.items ?? actual.MAX_JOB_ITEMS
    },
    get MIN_REGIONS_TO_TRY() {
      return limits.sweepOnly ? 1 : actual.MIN_REGIONS_TO_TRY
    },
    get MAX_SLACK_COST() {
      return limits.sweepOnly ? 0 : actual.MAX_SLACK_COST
    },
  }
})
afterEach(() => Object.assign(limits, { items: undefined, sweepOnly: false }))

const WORLDS = [
  plane('l2'),
  plane('linf', 0.25, [3, -7]),
  plane('l1', 3, [-100, 40]),
  globe(2000, [180, 55]),
  globe(500, [77, -89.99]),
  globe(500_000, [10, 20]),
]
const PROBLEMS = ['cover', 'independent-set', 'dominating-set']
const problems = fc.constantFrom(...PROBLEMS)
const efforts = fc.constantFrom('fast', 'balanced', 'exact')
const windowSizes = fc.constantFrom(1, 2, 3, 8)

const layoutOf = (world, options) =>
  new WindowLayout(resolveSettings({ ...world.options, ...options }), 2)
const sum = (parts, field) => parts.reduce((total, part) => total + part[field], 0)

/** The windows of these points, though they are few enough for a sketch to keep them as they are. */
function summariesOf(layout, points) {
  const { ladder } = new WindowedState(layout, batchOf(points).coords).parts()
  return WindowSummary.copy(ladder, ladder.table.sample.slots())
}

/** A corner of the window that holds a place. */
function cornerNear({ tiling }, place) {
  const [located, corner] = [new Float64Array(4), new Float64Array(2)]
  tiling.locate(Float64Array.from(place), 0, 1, located)
  tiling.pointAt([located[0], located[1]], 0, 0, corner)
  return [...corner]
}

/** Points within about a disc of a corner, most of them close to one of its borders. */
function aroundCorner(world, layout, random, reach) {
  const corner = cornerNear(layout, world.origin)
  const turn = world.options.metric === 'l1' ? TURN / 8 : 0
  return times(2 + Math.floor(6 * random()), () => {
    const direction = turn + (TURN * Math.floor(4 * random())) / 4 + 0.3 * (random() - 0.5)
    return world.step(corner, direction, reach * (0.4 + random()))
  })
}

/** Calls `check` with a layout, hard points on its borders, and their optimum. */
function onBorders(world, check) {
  const inputs = fc.oneof(tangles(world, 30), fc.constant(undefined), fc.constant(undefined))
  const holds = async (tangle, problem, effort, windowSize, seed) => {
    const layout = layoutOf(world, { problem, windowSize, seed })
    const reach = problem === 'dominating-set' && seed % 2 ? 2 : 1
    const points = tangle ?? aroundCorner(world, layout, randomFrom(seed), reach)
    await check(layout, points, optimum(world, points, problem), { effort })
  }
  const property = fc.asyncProperty(inputs, problems, efforts, windowSizes, seeds, holds)
  return fc.assert(property, { numRuns: 100 })
}

describe.each(WORLDS)('$name', (world) => {
  test.each([
    { items: 1, sweepOnly: false },
    { items: 4, sweepOnly: false },
    { items: 4, sweepOnly: true },
  ])(
    'regions of one window or up to $items items add up to a bracket, sweep only: $sweepOnly',
    (shrunk) => {
      Object.assign(limits, shrunk)
      return onBorders(world, async (layout, points, best, context) => {
        const { answer } = await solveAllWindows(
          layout,
          summariesOf(layout, points),
          context,
          false,
        )
        expect(answer.lower).toBeLessThanOrEqual(best)
        expect(answer.upper).toBeGreaterThanOrEqual(best)
      })
    },
  )

  test('windows that are solved alone add up to a bracket', () =>
    onBorders(world, async (layout, points, best, context) => {
      const parts = await solveEachWindow(layout, summariesOf(layout, points), context)
      expect(sum(parts, 'lower')).toBeLessThanOrEqual(best)
      expect(sum(parts, 'toBorders')).toBeLessThanOrEqual(best + 1e-9)
      expect(sum(parts, 'upper')).toBeGreaterThanOrEqual(best)
    }))
})

test.each([plane('l2'), globe(2000, [20, 55])])(
  'regions are cut through a gap, $name',
  async (world) => {
    // A cut at the median would pass through the larger of the two blobs.
    limits.items = 2500
    const random = randomFrom(1)
    const points = [
      ...blob(world, world.origin, 2000, 20, random),
      ...blob(world, world.step(world.origin, 0, 60), 1000, 20, random),
    ]
    const layout = layoutOf(world, { windowSize: 2 })
    const windows = summariesOf(layout, points).map(
      (one) => new WindowBlocks(layout, one, Infinity),
    )
    const regions = await runTask(splitIntoRegions(layout.tiling, windows))
    expect(regions.map((region) => sum(region, 'count'))).toEqual([2000, 1000])
    expect(new Set(regions.flat()).size).toBe(windows.length)
  },
)

describe.each(WORLDS.slice(0, 4))('rasters, $name', (world) => {
  test('the windows that share one full disc weigh it at most once', async () => {
    const holds = async (seed) => {
      const random = randomFrom(seed)
      const layout = layoutOf(world, { windowSize: 4, seed })
      const centre = world.step(cornerNear(layout, world.origin), TURN * random(), 2 * random())
      const packings = []
      const effort = seed % 2 ? QUICK_RASTER : { steps: 30, centresPerRadius: 64 }
      for (const summary of summariesOf(layout, blob(world, centre, 600, 1, random))) {
        packings.push(
          await runTask(packRaster(layout, new WindowBlocks(layout, summary, 48), effort)),
        )
      }
      expect(sum(packings, 'total')).toBeLessThanOrEqual(1)
      expect(sum(packings, 'total')).toBeGreaterThan(0.5)
    }
    await fc.assert(fc.asyncProperty(seeds, holds), { numRuns: 12 })
  })
})

test('a full window and a sparse one beside it share no disc', async () => {
  // Sixteen squares tile the full window, and those at its edge reach the points beside it.
  limits.items = 1
  const layout = layoutOf(plane('linf'), { windowSize: 4 })
  const [x, y] = cornerNear(layout, [0, 0])
  const solid = times(60 * 64, (i) => [x + 0.5 + (i % 60) / 8, y + 0.01 + Math.floor(i / 60) / 8])
  const beside = times(4, (i) => [x + 8.4, y + 0.1 + 2.1 * i])
  const summaries = summariesOf(layout, [...solid, ...beside])
  const { answer } = await solveAllWindows(layout, summaries, { effort: 'fast' }, false)
  expectBracket(answer, 16)
  expect(answer.lower).toBeGreaterThan(10)
})

test.each([
  ['l2', 'cover'],
  ['linf', 'cover'],
  ['l2', 'independent-set'],
])('%s %s: two regions share no disc across an empty window', async (metric, problem) => {
  const random = randomFrom(1)
  const [x0, y0] = cornerNear(layoutOf(plane(metric), { windowSize: 16 }), [0, 0])
  const points = times(51 * 69, (i) => {
    const [x, y] = [x0 + 64 * (i % 51), y0 + 64 * Math.floor(i / 51)]
    const clusters = [
      [x - 1.1, y - 0.03],
      [x + 0.03, y + 1.09],
    ]
    return clusters.flatMap((centre) => blob(plane('l2'), centre, 40, 0.02, random))
  }).flat()
  const estimate = await estimateOf(plane(metric), points, { problem, effort: 'fast' })
  expect(estimate).toMatchObject({ complete: true, confidence: 1 })
  expectBracket(estimate, 51 * 69)
})

test.each(PROBLEMS)(
  "%s: a parallel at a band's border keeps a useful lower bound",
  async (problem) => {
    const world = globe(10, [0, 20])
    const [, lat] = cornerNear(layoutOf(world, { windowSize: 4 }), world.origin)
    const step = (0.9 * world.radiusInY) / Math.cos((lat * TURN) / 360)
    // A disc holds three of these points, and a vertex dominates five.
    const line = times(30_000, (i) => [i * step, lat + 0.01 * world.radiusInY])
    const best = problem === 'dominating-set' ? 6000 : 10_000
    const estimate = await estimateOf(world, line, { ...SMALL, problem })
    expect(estimate.complete).toBe(false)
    expectBracket(estimate, best)
    expect(estimate.lower).toBeGreaterThan(best / 7)
  },
)

test.each([
  ['exact', 200, {}],
  ['in windows', 1500, { maxBytes: '64KiB', windowSize: 16 }],
])('a periodic dominating set stays true when hubs arrive late: %s', async (_, stars, options) => {
  // The five tips of a star are more than 2 apart, and each is 1.9 from its hub.
  const l2 = plane('l2')
  const hubs = times(stars, (i) => [9 * (i % 40), 9 * Math.floor(i / 40)])
  const tips = hubs.flatMap((hub) => times(5, (k) => l2.step(hub, (TURN * k) / 5, 1.9)))
  const before = await createSketch({ problem: 'dominating-set' }).add(batchOf(tips)).estimate()
  expect(before.lower).toBe(5 * stars)

  const estimates = []
  const estimator = graphEstimator({ ...options, problem: 'dominating-set', every: stars / 4 })
  estimator.on('estimate', (estimate) => estimates.push(estimate))
  await finished(Readable.from([batchOf([...tips, ...hubs])]).pipe(estimator))
  expect(estimates).toHaveLength(25)
  for (const estimate of estimates) {
    const hubsSoFar = Math.max(0, estimate.points - tips.length)
    expectBracket(estimate, Math.min(estimate.points, tips.length) - 4 * hubsSoFar)
  }
})
