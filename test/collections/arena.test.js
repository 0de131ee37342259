import fc from 'fast-check'
import { expect, test } from 'vitest'
import { Arena } from '../../lib/collections/arena.js'

const wordsOf = (arena, owner) =>
  arena.words.subarray(arena.starts[owner], arena.starts[owner] + arena.lengthOf(owner))

const steps = fc.array(
  fc.record({ length: fc.integer({ min: 1, max: 40 }), freed: fc.option(fc.nat(), { freq: 3 }) }),
  { maxLength: 80, size: 'max' },
)

test('a block starts as zeros, and keeps its words as it grows and others come and go', () => {
  const holds = fc.property(fc.nat(200), steps, (capacity, steps) => {
    const arena = new Arena(capacity)
    const live = []
    let serial = 0
    for (const { length, freed } of steps) {
      const owner = serial
      arena.allocate(owner, length)
      expect([...wordsOf(arena, owner)]).toEqual(Array(length).fill(0))
      const words = Array.from({ length }, () => ++serial)
      arena.words.set(words, arena.starts[owner])
      live.push({ owner, words })
      const grown = live[length % live.length]
      arena.grow(grown.owner, grown.words.push(...Array(length % 5).fill(0)))
      const found = live.flatMap(({ owner }) => [...wordsOf(arena, owner)])
      expect(found.join()).toBe(live.flatMap(({ words }) => words).join())
      if (freed !== null) arena.free(live.splice(freed % live.length, 1)[0].owner)
      if (length % 7 === 0) arena.trim()
    }
  })
  fc.assert(holds, { numRuns: 100 })
})

test('its size follows the blocks in use, not all that there have been', () => {
  const arena = new Arena()
  for (let i = 0; i < 10_000; i++) arena.allocate(i % 100, 10)
  expect(arena.words.length).toBeLessThanOrEqual(1.6 * 100 * Arena.wordsFor(10))
})

test('blocks that fill the capacity exactly need no new array', () => {
  const arena = new Arena(3 * Arena.wordsFor(4))
  const { words } = arena
  for (const [owner, length] of [5, 4, 3].entries()) arena.allocate(owner, length)
  expect(arena.words).toBe(words)
})

test('trimming leaves little more than the blocks in use', () => {
  const arena = new Arena(10_000)
  for (let owner = 0; owner < 100; owner++) arena.allocate(owner, 10)
  for (let owner = 0; owner < 100; owner += 2) arena.free(owner)
  arena.trim()
  expect(arena.words.length).toBe(50 * Arena.wordsFor(10))
})
