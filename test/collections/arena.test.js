import fc from 'fast-check'
import { expect, test } from 'vitest'
import { Arena } from '../../lib/collections/arena.js'

const wordsOf = (arena, { start, length }) => arena.words.subarray(start, start + length)

const steps = fc.array(
  fc.record({ length: fc.integer({ min: 1, max: 40 }), freed: fc.option(fc.nat(), { freq: 3 }) }),
  { maxLength: 80, size: 'max' },
)

test('a block starts as zeros, and keeps its words while others come and go', () => {
  const holds = fc.property(fc.nat(200), steps, (capacity, steps) => {
    const arena = new Arena(capacity)
    const live = []
    let serial = 0
    for (const { length, freed } of steps) {
      const block = arena.allocate(length)
      expect([...wordsOf(arena, block)]).toEqual(Array(length).fill(0))
      const words = Array.from({ length }, () => ++serial)
      arena.words.set(words, block.start)
      live.push({ block, words })
      const found = live.flatMap(({ block }) => [...wordsOf(arena, block)])
      expect(found.join()).toBe(live.flatMap(({ words }) => words).join())
      if (freed !== null) live.splice(freed % live.length, 1)[0].block.free = true
    }
  })
  fc.assert(holds, { numRuns: 100 })
})

test('its size follows the blocks in use, not all that there have been', () => {
  const arena = new Arena()
  const live = []
  for (let i = 0; i < 10_000; i++) {
    live.push(arena.allocate(10))
    if (live.length === 100) live.shift().free = true
  }
  expect(arena.words.length).toBeLessThanOrEqual(1.6 * 100 * 10)
})

test('blocks that fill the capacity exactly need no new array', () => {
  const arena = new Arena(12)
  const { words } = arena
  expect([5, 4, 3].map((length) => arena.allocate(length).start)).toEqual([0, 5, 9])
  expect(arena.words).toBe(words)
})
