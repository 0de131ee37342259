import fc from 'fast-check'
import { afterEach, expect, test, vi } from 'vitest'
import { loadSketch, openSketch } from '../../../lib/api/sketch.js'
import { createRingBuffer, drainRings, RingWriter } from '../../../lib/node/threads/ring-buffer.js'
import { runTaskNow } from '../../../lib/runtime/scheduler.js'

afterEach(() => vi.restoreAllMocks())

const step = fc.record({
  byWorker: fc.boolean(),
  // The worker may go on with a threshold that is out of date.
  drained: fc.boolean(),
  count: fc.noBias(fc.integer({ min: 1, max: 6000 })),
  spread: fc.constantFrom(5, 100, 5000),
})

test('a ring buffer changes no byte, in any regime and however the threads take turns', () => {
  const steps = fc.array(step, { minLength: 3, maxLength: 10 })
  const problems = fc.constantFrom('cover', 'vertex-cover')
  const sizes = fc.constantFrom('64KiB', '128KiB')
  const thresholds = new Set()
  const readAgain = new Set()
  const property = fc.property(steps, problems, sizes, (steps, problem, maxBytes) => {
    const [main, worker, whole] = [0, 1, 2].map(() => openSketch({ maxBytes, problem }))
    const ring = createRingBuffer(main, 2048)
    const writer = new RingWriter(ring, worker)
    const drain = () => runTaskNow(drainRings([ring], main))
    // Both ends are on this thread, so the main one takes its turn whenever the worker has to wait.
    vi.spyOn(Atomics, 'wait').mockImplementation(drain)
    const unfinished = []
    let drawn = 0
    for (const { byWorker, drained, count, spread } of steps) {
      const coords = new Float64Array(2 * count).map(() => ((Math.sin(++drawn) * 1e4) % 1) * spread)
      whole.add({ coords })
      writer.begin(true)
      if (byWorker) writer.add(coords, 0, count)
      else main.add({ coords })
      if (writer.deferredFrom < Infinity)
        unfinished.push({ coords, deferredFrom: writer.deferredFrom })
      if (drained) expect(drain()).toBe(true)
      thresholds.add(ring.limits[0] % 2n ** 32n === 0n ? ring.limits[0] : 'sampling')
    }
    for (const { coords, deferredFrom } of unfinished) {
      const needed = writer.beginAgain(deferredFrom)
      if (needed) writer.add(coords, 0, coords.length / 2)
      readAgain.add(needed)
    }
    writer.close()
    expect(drain()).toBe(false)
    main.merge(loadSketch(worker.toBytes()))
    expect(Buffer.compare(main.toBytes(), whole.toBytes())).toBe(0)
  })
  fc.assert(property, { numRuns: 80 })
  expect(thresholds).toEqual(new Set([0n, 2n ** 32n, 'sampling']))
  expect(readAgain).toEqual(new Set([true, false]))
})
