import { PassThrough, Readable, Transform } from 'node:stream'
import { pipeline } from 'node:stream/promises'
import { setTimeout as sleep } from 'node:timers/promises'
import { describe, expect, test } from 'vitest'
import {
  hashWindows,
  parse,
  routeWindows,
  sampleWindows,
  solveWindows,
  udcEstimator,
  windowSolver,
} from '../../../lib/index.js'
import { expectBracket } from '../../support/bracket.js'
import { planted } from './cases.js'

const occupied = { maxValue: 1, create: () => ({}), add() {}, solve: () => 1 }

function stages(options, solver = windowSolver(options)) {
  const first = [routeWindows, hashWindows, sampleWindows].map((stage) => stage(options))
  return [...first, solveWindows(solver, options)]
}

async function run(source, ...transforms) {
  const estimates = []
  await pipeline(Readable.from(source), ...transforms, async (output) => {
    for await (const estimate of output) estimates.push(estimate)
  })
  return estimates
}

describe('the staged pipeline equals the fused one', () => {
  const cases = [
    { algorithm: 'intervals', dimensions: 1 },
    { algorithm: 'strips', metric: 'l1', shifts: 'random' },
    { algorithm: 'strips', metric: 'linf', sampler: 'min-wise' },
    { algorithm: 'coreset' },
    { algorithm: 'coreset', dimensions: 3 },
    { algorithm: 'coreset', problem: 'independent-set', windowSize: 3 },
    { algorithm: 'coreset', problem: 'dominating-set' },
  ]

  test.each(cases)('%j', async (given) => {
    const options = { ...given, seed: 5, maxBytes: 2 ** 16 }
    for (const count of [0, 5, 3000]) {
      const source = [planted(count, 2, options)]
      const staged = await run(source, ...stages(options))
      const fused = udcEstimator(options)
      expect(staged).toEqual(await run(source, fused))
      expect(staged[0].complete).toBe(count < 3000)
    }
  })

  test('from text, with periodic estimates', async () => {
    const rows = Array.from({ length: 250 }, (_, i) => `${(i * 37) % 91},${(i * 11) % 53}\n`)
    const options = { algorithm: 'strips', metric: 'linf', radius: 2, every: 100 }
    const staged = await run(['x,y\n', ...rows], parse(), ...stages(options))
    expect(staged.map(({ points }) => points)).toEqual([100, 200, 250])
    expect(staged).toEqual(await run(['x,y\n', ...rows], parse(), udcEstimator(options)))
  })
})

describe('a solver of your own', () => {
  test.each([
    { shifts: 'all', sampler: 'bottom-k', dimensions: 3 },
    { shifts: 'random', sampler: 'bottom-k', dimensions: 4 },
    { shifts: 'random', sampler: 'min-wise', dimensions: 2 },
  ])('%j', async (given) => {
    const options = { ...given, windowSize: 2, sampleSize: 200 }
    const points = Array.from({ length: 1500 }, (_, i) => Array(given.dimensions).fill(5 * i))
    const [result] = await run(points, ...stages(options, occupied))
    expectBracket(result, 1500)
    expect(Math.abs(result.estimate / 1500 - 1)).toBeLessThan(0.2)
    expect(result).toMatchObject({ algorithm: 'custom', complete: false, final: true })
  })

  test('sees each record and its place in the window, and may be async', async () => {
    const seen = []
    const solver = {
      maxValue: 3,
      create: () => seen,
      add: (list, [u, v], { name }) => list.push([name, u.toFixed(6), v.toFixed(6)]),
      solve: async () => ({ lower: 2, upper: 3 }),
    }
    const source = [{ x: 25, y: -5, name: 'a' }]
    const [result] = await run(source, ...stages({ radius: 10, windowSize: 1 }, solver))
    expect(seen).toEqual([['a', '0.500000', '1.500000']])
    expect(result).toMatchObject({ lower: 1, upper: 3, confidence: 1 })
  })

  test.each([2, NaN, undefined, { lower: 1, upper: 0 }])('may not answer %j', async (value) => {
    const running = run([[0, 0]], ...stages({}, { ...occupied, solve: () => value }))
    await expect(running).rejects.toMatchObject({ code: 'UDC_INVALID_OPTION', option: 'solver' })
  })
})

describe('as streams', () => {
  test('a large batch waits for a slow reader', async () => {
    const route = routeWindows()
    route.write(planted(10_000, 1))
    await sleep(20)
    expect(route.readableLength).toBeLessThan(30)
    route.end()
    expect(await route.toArray()).toHaveLength(4 * 10_000 + 1)
  })

  test('with only a listener, the last stage does not stall', async () => {
    const all = stages({ every: 1 }, occupied)
    const heard = []
    all[3].on('estimate', ({ points }) => heard.push(points))
    await pipeline(Readable.from([planted(40, 1)]), ...all)
    expect(heard).toHaveLength(41)
  })

  test('a signal stops it', async () => {
    const running = pipeline(
      new PassThrough(),
      ...stages({ signal: AbortSignal.abort() }, occupied),
    )
    await expect(running).rejects.toMatchObject({ name: 'AbortError' })
  })

  test('mistakes in putting it together are named', async () => {
    const source = [[0, 0]]
    const without = (index) => run(source, ...stages({}, occupied).toSpliced(index, 1))
    await expect(without(0)).rejects.toThrow(/hashWindows takes what routeWindows gives/)
    await expect(without(1)).rejects.toThrow(/sampleWindows takes what hashWindows gives/)
    await expect(without(2)).rejects.toThrow(/solveWindows takes what sampleWindows gives/)
    const onlyPoints = new Transform({
      objectMode: true,
      transform: (record, _, done) => done(null, record.type === 'point' ? record : undefined),
    })
    const filtered = run(source, ...stages({}, occupied).toSpliced(1, 0, onlyPoints))
    await expect(filtered).rejects.toThrow(/must pass those on/)
    const strips = windowSolver({ algorithm: 'strips', metric: 'linf' })
    await expect(run(source, ...stages({}, strips))).rejects.toThrow(/same options/)
    await expect(run([[0, NaN]], ...stages({}, occupied))).rejects.toMatchObject({ record: 1 })
    expect(() => routeWindows({ algorithm: 'lattice' })).toThrow(/'coreset', 'intervals'/)
    expect(() => sampleWindows({ epsilon: 0.1 })).toThrow(/sampleSize/)
    expect(() => solveWindows({ ...occupied, maxValue: undefined })).toThrow(/maxValue/)
  })
})
