import { spawnSync } from 'node:child_process'
import { getEventListeners, once } from 'node:events'
import { Readable, Writable } from 'node:stream'
import { finished, pipeline } from 'node:stream/promises'
import { setTimeout as sleep } from 'node:timers/promises'
import fc from 'fast-check'
import { afterEach, describe, expect, test, vi } from 'vitest'
import { CoreSketch } from '../../../lib/api/sketch.js'
import { createSketch, graphEstimator, udcEstimator } from '../../../lib/index.js'

/** Points too far apart to share a disc of radius 1, so the optimum is their number. */
const apart = (count, from = 0) => Array.from({ length: count }, (_, i) => [5 * (from + i), 0])
const batchOf = (points) => ({ coords: Float64Array.from(points.flat()) })
const counts = (estimates) => estimates.map(({ points, final }) => (final ? `${points}!` : points))

async function collect(inputs, estimator) {
  const estimates = []
  await pipeline(Readable.from(inputs), estimator, async (source) => {
    for await (const estimate of source) estimates.push(estimate)
  })
  return estimates
}

function listen(estimator) {
  const heard = []
  estimator.on('estimate', (estimate) => heard.push(estimate))
  return heard
}

/** Makes solves last until their signal aborts, and resolves with that signal. */
function endlessSolve(method) {
  return new Promise((started) => {
    vi.spyOn(CoreSketch.prototype, method).mockImplementation(async ({ signal }) => {
      started(signal)
      await once(signal, 'abort')
      throw signal.reason
    })
  })
}

afterEach(() => {
  vi.useRealTimers()
  vi.restoreAllMocks()
})

describe('the final estimate', () => {
  test('is plain JSON, pushed and emitted, and counts duplicates as records', async () => {
    const estimator = udcEstimator()
    const heard = listen(estimator)
    const estimates = await collect([{ x: 0, y: 0 }, [0, 0], batchOf(apart(3))], estimator)
    expect(estimates).toMatchObject([
      { lower: 3, estimate: 3, upper: 3, complete: true, points: 5, final: true },
    ])
    expect(heard).toEqual(estimates)
    expect(JSON.parse(JSON.stringify(estimates))).toStrictEqual(estimates)
  })

  test('is zeros for an empty stream', async () => {
    expect(await collect([batchOf([])], udcEstimator())).toMatchObject([
      { lower: 0, estimate: 0, upper: 0, points: 0, final: true },
    ])
  })
})

describe('periodic estimates', () => {
  test('come at each multiple of every, however the points are batched', async () => {
    const sizes = fc.array(fc.integer({ min: 0, max: 30 }), { maxLength: 6 })
    const property = fc.asyncProperty(
      sizes,
      fc.integer({ min: 5, max: 40 }),
      async (cuts, every) => {
        let total = 0
        const inputs = cuts.map((size) => {
          const points = apart(size, (total += size) - size)
          return size === 1 ? points[0] : batchOf(points)
        })
        const estimates = await collect(inputs, udcEstimator({ every, highWaterMark: 64 }))
        const due = Array.from({ length: Math.floor(total / every) }, (_, i) => (i + 1) * every)
        expect(counts(estimates)).toEqual([...due, `${total}!`])
        for (const { lower, upper, points } of estimates) {
          expect(lower).toBeLessThanOrEqual(points)
          expect(upper).toBeGreaterThanOrEqual(points)
        }
      },
    )
    await fc.assert(property, { numRuns: 40 })
  })

  test('come by time while the source is idle, and reuse an unchanged result', async () => {
    const preview = vi.spyOn(CoreSketch.prototype, 'preview')
    const estimator = udcEstimator({ everyMs: 5 })
    const heard = listen(estimator)
    estimator.write(batchOf(apart(4)))
    await vi.waitUntil(() => heard.length >= 3, 10_000)
    await finished(estimator.end())
    expect(counts(heard)).toEqual([...Array(heard.length - 1).fill(4), '4!'])
    expect(preview).toHaveBeenCalledTimes(1)
  })

  test('are not worked out when nobody reads them, but the final one is kept', async () => {
    const preview = vi.spyOn(CoreSketch.prototype, 'preview')
    const estimator = udcEstimator({ every: 1, highWaterMark: 2 })
    await pipeline(Readable.from(apart(500)), estimator)
    expect(counts(await estimator.toArray())).toEqual([1, 2, '500!'])
    expect(preview).toHaveBeenCalledTimes(2)
  })

  test('all reach the listener of a last stage, which then ends and closes', async () => {
    const estimator = udcEstimator({ every: 1 })
    const heard = listen(estimator)
    await Promise.all([pipeline(Readable.from(apart(50)), estimator), finished(estimator)])
    expect(heard).toHaveLength(51)
  })

  test('do not pile up behind a stalled sink', async () => {
    const estimator = udcEstimator({ every: 1, highWaterMark: 4 })
    const heard = listen(estimator)
    estimator.pipe(new Writable({ objectMode: true, highWaterMark: 1, write() {} }))
    await once(Readable.from(apart(100)).pipe(estimator), 'finish')
    expect(heard).toHaveLength(101)
    expect(estimator.readableLength).toBe(5)
  })
})

describe('stopping', () => {
  test.each(['end', 'destroy'])(
    '%s() leaves no timer and no listener on the signal',
    async (how) => {
      vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] })
      const { signal } = new AbortController()
      const estimator = udcEstimator({ everyMs: 1000, signal }).resume()
      expect(vi.getTimerCount()).toBe(1)
      await once(estimator[how](), 'close')
      expect(vi.getTimerCount()).toBe(0)
      expect(getEventListeners(signal, 'abort')).toEqual([])
    },
  )

  test('the timer of an abandoned stream lets the process exit', () => {
    const entry = JSON.stringify(new URL('../../../dist/index.js', import.meta.url))
    const program = `import(${entry}).then((udc) => udc.udcEstimator({ everyMs: 10 }))`
    expect(spawnSync(process.execPath, ['-e', program], { timeout: 60_000 }).status).toBe(0)
  })

  test.each(['estimate', 'preview'])('destroy() aborts a running %s', async (method) => {
    const solving = endlessSolve(method)
    const estimator = udcEstimator({ every: 2 })
    const heard = listen(estimator)
    estimator.end(batchOf(apart(method === 'preview' ? 3 : 1)))
    const signal = await solving
    await once(estimator.destroy(), 'close')
    expect(signal.aborted).toBe(true)
    expect(heard).toEqual([])
  })

  test('the signal aborts a solve, and its reason is the cause', async () => {
    const controller = new AbortController()
    endlessSolve('estimate').then(() => controller.abort('enough'))
    await expect(
      collect(apart(3), udcEstimator({ signal: controller.signal })),
    ).rejects.toMatchObject({ name: 'AbortError', cause: 'enough' })
  })

  test('a signal that has aborted already fails the pipeline', async () => {
    const estimator = udcEstimator({ signal: AbortSignal.abort(), everyMs: 1 })
    await expect(collect(apart(3), estimator)).rejects.toMatchObject({ name: 'AbortError' })
  })

  test('a synchronous source does not starve timers', async () => {
    function* forever() {
      for (;;) yield [1, 2]
    }
    const estimator = udcEstimator({ every: Infinity, signal: AbortSignal.timeout(30) })
    await expect(collect(forever(), estimator)).rejects.toMatchObject({ name: 'AbortError' })
  })

  test('a huge batch gives way between slices, and is dropped on destroy()', async () => {
    let added = 0
    vi.spyOn(CoreSketch.prototype, 'add').mockImplementation(({ coords }) => {
      added += coords.length
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2)
    })
    const estimator = udcEstimator({ every: Infinity })
    estimator.write({ coords: new Float64Array(4e6) })
    const atFirstPause = added
    estimator.destroy()
    await sleep(50)
    expect(atFirstPause).toBeGreaterThan(0)
    expect(added).toBe(atFirstPause)
    expect(added).toBeLessThan(4e5)
  })

  test('an exception in a listener fails the pipeline', async () => {
    const estimator = udcEstimator({ every: 1 }).on('estimate', () => {
      throw new Error('listener')
    })
    await expect(collect(apart(3), estimator)).rejects.toThrow('listener')
  })
})

describe('snapshots and errors', () => {
  test('a stream goes on from a snapshot, and counts only its own records', async () => {
    const first = udcEstimator({ radius: 2 })
    await collect(apart(10), first)
    const second = udcEstimator({ restore: first.snapshot() })
    expect(await collect(apart(5, 10), second)).toMatchObject([{ upper: 15, points: 5 }])
    const whole = createSketch({ radius: 2 }).add(batchOf(apart(15)))
    expect(second.snapshot()).toEqual(whole.toBytes())
  })

  test.each(['l2', 'linf'])(
    'a snapshot in %s does not excuse degrees with a bare radius',
    (metric) => {
      const restore = createSketch({ radius: 2, metric }).toBytes()
      const add = (options) =>
        createSketch({ restore, ...options })
          .add({ lon: 1, lat: 2 })
          .toBytes()
      expect(() => add({ radius: 2 })).toThrow(new RegExp(`no unit.* set metric to '${metric}'`))
      const taken = createSketch({ radius: 2, metric }).add([1, 2]).toBytes()
      expect(add({ radius: 2, metric })).toEqual(taken)
      expect(add({})).toEqual(taken)
    },
  )

  test('binary values are shown as what they are', () => {
    const sketch = createSketch()
    const bytes = sketch.toBytes()
    expect(() => sketch.merge(bytes)).toThrow(`loadSketch; received ${bytes.length} bytes`)
    expect(() => createSketch({ restore: bytes.buffer })).toThrow(/received an ArrayBuffer$/)
    expect(() => sketch.add(Float64Array.of(1, NaN, 3))).toThrow('[1,NaN,3] has 3 coordinates')
  })

  test('a bad point is numbered across slices, and those before it are kept', async () => {
    const estimator = udcEstimator()
    const coords = new Float64Array(20_000).fill(NaN, 19_998)
    await expect(collect([[0, 0], { coords }], estimator)).rejects.toMatchObject({
      code: 'UDC_INVALID_POINT',
      record: 10_001,
    })
    expect(estimator.snapshot()).toEqual(createSketch().add([0, 0]).toBytes())
  })

  test.each([
    [{ coords: new Float64Array(3) }, /3 coordinates/],
    [{ coords: new Float64Array(6), dimensions: 3 }, /3 dimensions/],
    [Buffer.from('1,2\n'), /parse\(\)/],
  ])('refuses input %#', async (input, message) => {
    await expect(collect([input], udcEstimator())).rejects.toThrow(message)
  })

  test.each([
    ['every', 0],
    ['every', 1.5],
    ['everyMs', -1],
    ['everyMs', '5'],
    ['everyMs', 2 ** 31],
    ['highWaterMark', -1],
    ['signal', {}],
    ['evry', 5],
  ])('refuses %s: %o', (option, value) => {
    expect(() => udcEstimator({ [option]: value })).toThrow(
      expect.objectContaining({ code: 'UDC_INVALID_OPTION', option, value }),
    )
  })
})

describe('graphEstimator', () => {
  // A path of three, and a lone point.
  const points = [0, 2, 4, 20].map((x) => ({ x, y: 0 }))

  test.each([
    ['independent-set', 3],
    ['dominating-set', 2],
    ['vertex-cover', 1],
  ])('solves %s', async (problem, optimum) => {
    expect(await collect(points, graphEstimator({ problem }))).toMatchObject([
      { lower: optimum, upper: optimum, final: true },
    ])
  })

  test('needs a graph problem, from the options or a snapshot', () => {
    expect(() => graphEstimator({ radius: 1 })).toThrow(/problem must be one of 'independent-set'/)
    const restore = graphEstimator({ problem: 'vertex-cover' }).snapshot()
    expect(graphEstimator({ restore }).snapshot()).toEqual(restore)
    expect(() => udcEstimator({ restore })).toThrow(/problem is "vertex-cover" in it, not "cover"/)
  })
})
