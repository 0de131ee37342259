import { expect, test } from 'vitest'
import { LossHeap } from '../../../lib/solver/upper/loss-heap.js'
import { randomFrom } from '../../support/inputs.js'

test('the heap agrees with a sorted list through random changes', () => {
  const random = randomFrom(1)
  const below = (bound) => Math.floor(bound * random())
  const heap = new LossHeap()
  // A Map keeps the order of insertion, so a stable sort puts the oldest of equal losses first.
  const losses = new Map()
  for (let step = 1; step <= 5000; step++) {
    const [set, loss, action] = [below(40), below(6), below(3)]
    if (step % 500 === 0) {
      heap.clear()
      losses.clear()
    } else if (action === 0) {
      heap.delete(set)
      losses.delete(set)
    } else if (action === 1 || losses.has(set)) {
      heap.update(set, loss)
      if (losses.has(set)) losses.set(set, loss)
    } else {
      heap.insert(set, loss)
      losses.set(set, loss)
    }
    const [first, second = first] = [...losses.keys()].sort((a, b) => losses.get(a) - losses.get(b))
    expect(heap.size).toBe(losses.size)
    if (losses.size > 0) expect([heap.cheapest(-1), heap.cheapest(first)]).toEqual([first, second])
  }
})
