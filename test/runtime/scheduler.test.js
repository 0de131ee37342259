import { setImmediate as realTurn } from 'node:timers/promises'
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest'
import {
  giveWay,
  nextTurn,
  runTask,
  runTaskNow,
  SLICE_MS,
  sliceIsOver,
} from '../../lib/runtime/scheduler.js'

// The clock moves only when a test moves it.
let now

/** A task whose steps each take `ms`, and which logs them. */
function* work(steps, ms, log = []) {
  for (let step = 0; step < steps; step++) {
    now += ms
    log.push(step)
    yield
  }
  return 'done'
}

/** Waits until any slice has ended, whichever way the scheduler defers. */
async function idle() {
  for (let turn = 0; turn < 3; turn++) await realTurn()
}

describe.each([
  ['with setImmediate', setImmediate],
  ['without setImmediate, as in a browser', undefined],
])('%s', (_, immediate) => {
  beforeEach(() => {
    now = 0
    vi.spyOn(performance, 'now').mockImplementation(() => now)
    vi.stubGlobal('setImmediate', immediate)
  })

  afterEach(async () => {
    await idle()
    vi.unstubAllGlobals()
    vi.restoreAllMocks()
  })

  test('a slice is over once its time is used, and the next turn starts another', async () => {
    expect(sliceIsOver()).toBe(false)
    now += SLICE_MS
    expect(sliceIsOver()).toBe(false)
    now += 1
    expect(sliceIsOver()).toBe(true)
    await nextTurn()
    expect(sliceIsOver()).toBe(false)
    now += SLICE_MS + 1
    expect(sliceIsOver()).toBe(true)
  })

  test('idle time does not count against a slice', async () => {
    sliceIsOver()
    await idle()
    now += 1000
    expect(sliceIsOver()).toBe(false)
  })

  test('a task pauses at the end of a slice, for longer than promises take', async () => {
    const log = []
    const result = runTask(work(5, 0.6 * SLICE_MS, log))
    for (let i = 0; i < 100; i++) await Promise.resolve()
    expect(log).toEqual([0, 1])
    expect(await result).toBe('done')
    expect(log).toEqual([0, 1, 2, 3, 4])
  })

  test('short tasks in a row share one slice', async () => {
    const log = []
    const all = (async () => {
      for (let i = 0; i < 5; i++) await runTask(work(1, 0.6 * SLICE_MS, log))
    })()
    for (let i = 0; i < 100; i++) await Promise.resolve()
    expect(log).toHaveLength(2)
    await all
    expect(log).toHaveLength(5)
  })

  test('a signal stops a task at its next step, with its reason', async () => {
    const controller = new AbortController()
    const log = []
    const result = runTask(work(5, 2 * SLICE_MS, log), controller.signal)
    controller.abort('enough')
    await expect(result).rejects.toBe('enough')
    expect(log).toEqual([0])
  })

  test('giveWay pauses only when the slice is over, and checks the signal', async () => {
    const pauses = async () => {
      let resolved = false
      const waiting = giveWay().then(() => (resolved = true))
      for (let i = 0; i < 100; i++) await Promise.resolve()
      const paused = !resolved
      await waiting
      return paused
    }
    expect(await pauses()).toBe(false)
    now += SLICE_MS + 1
    expect(await pauses()).toBe(true)
    await expect(giveWay(AbortSignal.abort('enough'))).rejects.toBe('enough')
  })

  test('runTaskNow never pauses', () => {
    expect(runTaskNow(work(5, 2 * SLICE_MS))).toBe('done')
  })
})
