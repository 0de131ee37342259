import fc from 'fast-check'
import { expect, test } from 'vitest'
import { NO_SLOT, WindowSample } from '../../lib/sketches/window-sample.js'
import { randomFrom, seeds, shuffled, times } from '../support/inputs.js'

const sizes = (most) => fc.noBias(fc.integer({ min: 1, max: most }))

test('it ends as the longest prefix that fits, also where priorities tie', () => {
  const priorityOf = (window) => ((window * 37) % 29) * 2 ** 27
  const holds = (budget, count, seed) => {
    const random = randomFrom(seed)
    const points = times(count, (id) => ({ id, window: Math.floor(60 * random() ** 2) }))
    const upTo = (limit) => points.filter(({ window }) => priorityOf(window) <= limit)
    const overflowing = times(29, priorityOf).filter((limit) => upTo(limit).length > budget)
    const threshold = Math.min(2 ** 32, ...overflowing)

    // Each slot holds the ids of its window's points, and each point costs 1.
    const ids = new Map()
    const sample = new WindowSample(1, (slot) => ids.delete(slot))
    const cost = () => [...ids.values()].reduce((sum, own) => sum + own.size, 0)
    for (const { id, window } of shuffled([...points, ...points], random)) {
      if (priorityOf(window) >= sample.threshold) continue
      let slot = sample.find(priorityOf(window), [window])
      if (slot === NO_SLOT) {
        slot = sample.insert(priorityOf(window), [window])
        expect(ids.has(slot), 'a slot in use is not given out again').toBe(false)
        ids.set(slot, new Set())
      }
      ids.get(slot).add(id)
      while (cost() > budget) sample.dropLast()
    }
    const kept = [...sample.slots()].flatMap((slot) => [...ids.get(slot)])
    expect(sample.threshold).toBe(threshold)
    const below = sample.slots().filter((slot) => sample.priorityOf(slot) < priorityOf(count))
    expect(sample.slots(priorityOf(count))).toEqual(below)
    expect(kept.sort((a, b) => a - b)).toEqual(upTo(threshold - 1).map(({ id }) => id))
  }
  fc.assert(fc.property(sizes(200), sizes(300), seeds, holds))
})

test('the slots of dropped windows are used again', () => {
  const sample = new WindowSample(1, () => {})
  for (let window = 0; window < 1000; window++) {
    expect(sample.insert(1000 - window, [window])).toBeLessThanOrEqual(10)
    if (sample.size > 10) sample.dropLast()
  }
  expect([...sample.slots()].flatMap((slot) => sample.keyOf(slot))).toEqual(
    times(10, (k) => 999 - k),
  )
})
