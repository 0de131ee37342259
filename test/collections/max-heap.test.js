import fc from 'fast-check'
import { expect, test } from 'vitest'
import { MaxHeap } from '../../lib/collections/max-heap.js'

test('it always gives the largest value that it holds', () => {
  const steps = fc.array(fc.oneof(fc.constant('pop'), fc.nat(5), fc.nat(2 ** 32 - 1)), {
    size: 'large',
  })
  const holds = (steps) => {
    const [heap, sorted] = [new MaxHeap(), []]
    for (const step of steps) {
      if (step !== 'pop') {
        heap.push(step)
        sorted.push(step)
        sorted.sort((a, b) => a - b)
      } else if (sorted.length > 0) expect(heap.pop()).toBe(sorted.pop())
      expect([heap.size, heap.top]).toEqual([sorted.length, sorted.at(-1) ?? -1])
    }
  }
  fc.assert(fc.property(steps, holds), { numRuns: 30 })
})
