import { expect, test } from 'vitest'
import { groupBy, transpose } from '../../lib/collections/csr.js'
import { BucketSorter, sortByKey, sortPoints } from '../../lib/collections/sort.js'
import { runTaskNow } from '../../lib/runtime/scheduler.js'
import { randomFrom, times } from '../support/inputs.js'

// The largest size makes the merge pause and resume in the middle of a run.
test.each([0, 1, 8, 9, 1000, 140_000, 210_000])('sortPoints sorts %i points stably', (count) => {
  const random = randomFrom(count)
  const points = times(count, () => [200, 5, 3].map((values) => Math.floor(values * random()) - 1))
  const compare = (a, b) => a[0] - b[0] || a[1] - b[1] || a[2] - b[2]
  const expected = [...points.keys()].sort((i, j) => compare(points[i], points[j]))
  expect(runTaskNow(sortPoints(Float64Array.from(points.flat()))).join()).toBe(expected.join())
})

test.each([0, 1, 24, 25, 1024])('sortByKey sorts the first %i values with their keys', (count) => {
  const random = randomFrom(count)
  const original = times(count + 3, () => Math.floor(100 * random()))
  const keys = Float64Array.from(original)
  const values = Int32Array.from(original.keys())
  sortByKey(values, keys, count)
  const sorted = original.slice(0, count).sort((a, b) => a - b)
  expect([...keys]).toEqual([...sorted, ...original.slice(count)])
  expect([...values].map((value) => original[value])).toEqual([...keys])
  expect(new Set(values).size).toBe(count + 3)
})

test('a BucketSorter sorts spread, bunched and largest keys', () => {
  const random = randomFrom(1)
  const sorter = new BucketSorter()
  for (const key of [() => 4 * random(), () => random() / 1000, () => Math.ceil(4 * random())]) {
    for (const count of [0, 5, 9, 300, 40]) {
      const original = times(count, key)
      const keys = Float64Array.from(original)
      const values = Int32Array.from(original.keys())
      sorter.sort(values, keys, count, 4)
      expect([...keys]).toEqual(original.toSorted((a, b) => a - b))
      expect([...values].map((value) => original[value])).toEqual([...keys])
      expect(new Set(values).size).toBe(count)
    }
  }
})

test('groupBy lists the indices with each label, and transpose undoes it', () => {
  const labels = Int32Array.of(2, 0, 2, 3, 0)
  const groups = runTaskNow(groupBy(labels, 4))
  expect([...groups.first]).toEqual([0, 2, 2, 4, 5])
  expect([...groups.members]).toEqual([1, 4, 0, 2, 3])
  expect(runTaskNow(transpose(groups, 5)).members).toEqual(labels)
})
