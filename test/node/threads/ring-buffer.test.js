import fc from 'fast-check'
import { expect, test } from 'vitest'
import { loadSketch, openSketch } from '../../../lib/api/sketch.js'
import { runTask } from '../../../lib/runtime/scheduler.js'
import {
  closeRing,
  createRingBuffer,
  drainRings,
  ringWriter,
} from '../../../lib/node/threads/ring-buffer.js'

const step = fc.record({
  byWorker: fc.boolean(),
  // The worker may go on with a threshold that is out of date.
  drained: fc.boolean(),
  count: fc.integer({ min: 1, max: 5000 }),
  spread: fc.constantFrom(5, 100, 5000),
})

test('a ring buffer changes no byte, in any regime and however the threads take turns', async () => {
  const steps = fc.array(step, { minLength: 3, maxLength: 10 })
  const problems = fc.constantFrom('cover', 'vertex-cover')
  const thresholds = new Set()
  const property = fc.asyncProperty(steps, problems, async (steps, problem) => {
    const [main, worker, whole] = [0, 1, 2].map(() => openSketch({ maxBytes: '64KiB', problem }))
    const ring = createRingBuffer(main)
    const send = ringWriter(ring, worker)
    let drawn = 0
    for (const { byWorker, drained, count, spread } of steps) {
      const coords = new Float64Array(2 * count).map(() => ((Math.sin(++drawn) * 1e4) % 1) * spread)
      whole.add({ coords })
      if (byWorker) send(coords, 0, count)
      else main.add({ coords })
      if (drained) expect(await runTask(drainRings([ring], main))).toBe(true)
      thresholds.add(ring.threshold[0] % 2n ** 32n === 0n ? ring.threshold[0] : 'sampling')
    }
    closeRing(ring)
    expect(await runTask(drainRings([ring], main))).toBe(false)
    main.merge(loadSketch(worker.toBytes()))
    expect(Buffer.compare(main.toBytes(), whole.toBytes())).toBe(0)
  })
  await fc.assert(property, { numRuns: 60 })
  expect(thresholds).toEqual(new Set([0n, 2n ** 32n, 'sampling']))
})
