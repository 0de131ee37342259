import { once } from 'node:events'
import { Readable } from 'node:stream'
import { finished } from 'node:stream/promises'
import fc from 'fast-check'
import { afterEach, describe, expect, test, vi } from 'vitest'
import { tracks } from '../../../bench/tracks.js'
import { PREVIEW } from '../../../lib/algorithms/adaptive/solve/tuning.js'
import { solveEachWindow } from '../../../lib/algorithms/adaptive/solve/window-batches.js'
import { createSketch, udcEstimator } from '../../../lib/index.js'
import { expectBracket } from '../../support/bracket.js'
import {
  batchOf,
  blob,
  planted,
  randomFrom,
  seeds,
  shuffled,
  times,
  TURN,
  uniform,
} from '../../support/inputs.js'
import { plane } from '../../support/worlds.js'
import { SMALL } from './support.js'

vi.mock('../../../lib/algorithms/adaptive/solve/window-batches.js', { spy: true })

const DEFAULTS = { ...PREVIEW }
afterEach(() => Object.assign(PREVIEW, DEFAULTS))

const l2 = plane('l2')
const { signal } = new AbortController()

test('on tracks in order of time, no periodic upper bound is over twice the lower', async () => {
  const estimator = udcEstimator({
    maxBytes: '1MiB',
    windowSize: 16,
    every: 25_000,
    effort: 'fast',
  })
  const estimates = await Readable.from(tracks(600_000)).pipe(estimator).toArray()
  expect(estimates).toHaveLength(25)
  for (const { lower, upper } of estimates) {
    expect(upper).toBeLessThanOrEqual(2 * lower)
    expect(lower).toBeLessThanOrEqual(estimates.at(-1).upper)
  }
})

test('only the windows that have changed are solved again', async () => {
  const sketch = createSketch(SMALL).add(batchOf(uniform(l2, 6000, 60, randomFrom(1))))
  const solvedBy = async (points) => {
    await sketch.add(batchOf(points)).preview()
    return solveEachWindow.mock.lastCall[1].length
  }
  Object.assign(PREVIEW, { addedShare: 0, width: 1 })
  expect(await solvedBy([])).toBeGreaterThan(50)
  expect(await solvedBy([[500, 500]])).toBe(1)
  expect(await solvedBy([[0.5, 0.5]])).toBe(1)
  expect(await solvedBy([[500, 500]])).toBe(0)
})

// Clusters gain their points in any order, so a window's old cover soon misses some of them.
describe.each([
  ['all the windows', Infinity],
  ['a sample of the windows', 1500],
])('with no budget to solve %s again', (_, cells) => {
  test('old values still give a bracket that holds', async () => {
    Object.assign(PREVIEW, { cells, firstItems: 0, addedShare: 0, windowGrowth: 3 })
    const each = 4
    const points = planted(l2, { count: 2500, each, gap: 6.1 })
    const order = shuffled([...points.keys()], randomFrom(1))
    const sketch = createSketch({ ...SMALL, windowSize: 8 })
    const clusters = new Set()
    for (let at = 0; at < order.length; at += 250) {
      for (const k of order.slice(at, at + 250)) {
        sketch.add(points[k])
        clusters.add(Math.floor(k / each))
      }
      expectBracket(await sketch.preview(), clusters.size)
    }
  })
})

describe.each([
  ['exact points', {}],
  ['windows', SMALL],
])('spare time, with %s', (_, options) => {
  const points = uniform(l2, 5000, 60, randomFrom(2))

  test('narrows the bracket of an idle feed to the final one', async () => {
    const estimator = udcEstimator({ ...options, everyMs: 10 })
    const heard = []
    estimator.on('estimate', ({ lower, upper }) => heard.push({ lower, upper }))
    estimator.write(batchOf(points))
    const { lower, upper } = await createSketch(options).add(batchOf(points)).estimate()
    await vi.waitUntil(() => heard.at(-1)?.lower === lower && heard.at(-1).upper === upper, 60_000)
    expect(heard[0].upper - heard[0].lower).toBeGreaterThan(upper - lower)
    await finished(estimator.end())
  })

  test('counts the points that come during and after a full solve', async () => {
    const sketch = createSketch(options).add(
      batchOf(planted(l2, { count: 1100, each: 4, gap: 4.1 })),
    )
    const refining = sketch.refine(signal)
    await Promise.resolve()
    for (let k = 1; k <= 10; k++) {
      if (k === 5) await refining
      expectBracket(await sketch.add([-1000 * k, 0]).preview(), 1100 + k)
    }
  })
})

test("a full solve's lower bound on a dominating set is not kept when hubs arrive", async () => {
  const hubs = times(100, (i) => [10 * i, 0])
  const tips = hubs.flatMap((hub) => times(5, (k) => l2.step(hub, (TURN * k) / 5, 1.9)))
  const sketch = createSketch({ problem: 'dominating-set' }).add(batchOf(tips))
  await sketch.refine(signal)
  expect(await sketch.preview()).toMatchObject({ lower: 500, upper: 500 })
  expectBracket(await sketch.add(batchOf(hubs)).preview(), 100)
})

test('the end of the stream stops a full solve that is under way', async () => {
  const estimator = udcEstimator({ everyMs: 1 })
  const refine = vi.spyOn(Object.getPrototypeOf(createSketch()), 'refine')
  refine.mockImplementation((stopped) => once(stopped, 'abort'))
  estimator.on('estimate', () => {}).write(batchOf(uniform(l2, 300, 15, randomFrom(1))))
  await vi.waitUntil(() => refine.mock.calls.length > 0, 10_000)
  await finished(estimator.end())
  expect(refine.mock.calls[0][0].aborted).toBe(true)
  refine.mockRestore()
})

describe('a kept upper bound allows for', () => {
  const lone = (from, to) => batchOf(times(to - from, (i) => [10 * (from + i), 500]))
  /** A sketch of windows, whose optimum is 101. */
  const started = () =>
    createSketch({ ...SMALL, windowSize: 16 })
      .add(batchOf(uniform(l2, 5000, 0.5, randomFrom(1))))
      .add(lone(0, 100))

  test('the points that came before a full solve', async () => {
    const sketch = started()
    await sketch.preview()
    await sketch.add(lone(100, 200)).refine(signal)
    await sketch.preview()
    expectBracket(await sketch.add(lone(200, 201)).preview(), 202)
  })

  test('the points of a merged sketch', async () => {
    const sketch = started()
    await sketch.preview()
    sketch.merge(createSketch({ ...SMALL, windowSize: 16 }).add(lone(100, 200)))
    expectBracket(await sketch.preview(), 201)
  })

  test('a new lattice cell that shares a grid cell with old points', async () => {
    const sketch = createSketch({ ...SMALL, windowSize: 16 })
    const { tiling, lattice } = sketch.state.layout
    const at = (u, v) => {
      const point = new Float64Array(2)
      tiling.pointAt([0, 0], lattice.centreU(2, 2) + u, 2 * lattice.height + v, point)
      return [...point]
    }
    // One hexagon is filled, and has a point just inside each of two opposite corners.
    const ends = (reach) => [reach, -reach].map((to) => at((to * Math.sqrt(3)) / 2, to / 2))
    const random = randomFrom(1)
    const filling = times(150_000, () => at(1.2 * random() - 0.6, 1.2 * random() - 0.6))
    const others = times(6, (i) => at(4 * i, 16))
    sketch.add(batchOf([...ends(lattice.height / 1.5 - 1e-6), ...filling, ...others]))
    expect(await sketch.preview()).toMatchObject({ upper: 7 })
    expectBracket(await sketch.add(batchOf(ends(1.0005))).preview(), 8)
  })
})

test('any sequence of points, merges, full solves and previews gives brackets that hold', async () => {
  const steps = fc.array(fc.constantFrom('one', 'many', 'merge', 'refine', 'preview', 'preview'), {
    minLength: 12,
    maxLength: 20,
  })
  const holds = async (problem, seed, steps) => {
    const random = randomFrom(seed)
    const options = { ...SMALL, problem, windowSize: 8, effort: 'fast' }
    // Each cluster needs one disc, and the sketch keeps windows from the start.
    const points = planted(l2, { count: 900, each: 1, gap: 6.1, seed })
    const sketch = createSketch(options).add(batchOf(blob(l2, points[0], 4200, 0.4, random)))
    let count = 1
    const next = (most) => batchOf(points.slice(count, (count += Math.ceil(most * random()))))
    const refining = []
    for (const step of steps) {
      if (step === 'one' || step === 'many') sketch.add(next(step === 'one' ? 1 : 40))
      else if (step === 'merge') sketch.merge(createSketch(options).add(next(40)))
      else if (step === 'preview') expectBracket(await sketch.preview(), count)
      else if (random() < 0.5) await sketch.refine(signal)
      else refining.push(sketch.refine(signal))
    }
    await Promise.all(refining)
    expectBracket(await sketch.preview(), count)
  }
  const problems = fc.constantFrom('cover', 'independent-set', 'dominating-set')
  await fc.assert(fc.asyncProperty(problems, seeds, steps, holds), { numRuns: 40 })
})
