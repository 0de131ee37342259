import fc from 'fast-check'
import { expect, test } from 'vitest'
import { loadSketch, openSketch } from '../../../lib/api/sketch.js'
import { runTask } from '../../../lib/runtime/scheduler.js'
import { close, createRelay, receive, sender } from '../../../lib/node/threads/relay.js'

const step = fc.record({
  byWorker: fc.boolean(),
  // The worker may go on with a bar that is out of date.
  received: fc.boolean(),
  count: fc.integer({ min: 1, max: 5000 }),
  spread: fc.constantFrom(5, 100, 5000),
})

test('a relay changes no byte, in any regime and however the threads take turns', async () => {
  const steps = fc.array(step, { minLength: 3, maxLength: 10 })
  const problems = fc.constantFrom('cover', 'vertex-cover')
  const bars = new Set()
  const property = fc.asyncProperty(steps, problems, async (steps, problem) => {
    const [main, worker, whole] = [0, 1, 2].map(() => openSketch({ maxBytes: '64KiB', problem }))
    const relay = createRelay(main)
    const send = sender(relay, worker)
    let drawn = 0
    for (const { byWorker, received, count, spread } of steps) {
      const coords = new Float64Array(2 * count).map(() => ((Math.sin(++drawn) * 1e4) % 1) * spread)
      whole.add({ coords })
      if (byWorker) send(coords, 0, count)
      else main.add({ coords })
      if (received) expect(await runTask(receive([relay], main))).toBe(true)
      bars.add(relay.bar[0] % 2n ** 32n === 0n ? relay.bar[0] : 'sampling')
    }
    close(relay)
    expect(await runTask(receive([relay], main))).toBe(false)
    main.merge(loadSketch(worker.toBytes()))
    expect(Buffer.compare(main.toBytes(), whole.toBytes())).toBe(0)
  })
  await fc.assert(property, { numRuns: 60 })
  expect(bars).toEqual(new Set([0n, 2n ** 32n, 'sampling']))
})
