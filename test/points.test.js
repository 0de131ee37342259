import { expect, test } from 'vitest'
import { batchLength, copyBatch, pointAt, sliceBatch } from '../lib/points.js'

const coords = () => Float64Array.of(1, 2, 3, 4, 5, 6)
const pointsOf = (batch) => Array.from({ length: batchLength(batch) }, (_, i) => pointAt(batch, i))

test('a slice keeps the shape of its points and shares the memory of the batch', () => {
  const batch = { coords: coords(), geographic: true }
  const slice = sliceBatch(batch, 1, 2)
  batch.coords[2] = 9
  expect(pointsOf(slice)).toEqual([{ lon: 9, lat: 4 }])
  expect(pointsOf(sliceBatch({ coords: coords(), dimensions: 3 }, 1))).toEqual([[4, 5, 6]])
})

test.each([undefined, new Float64Array(10)])('a copy outlives its original', (storage) => {
  const batch = { coords: coords() }
  const copy = copyBatch(sliceBatch(batch, 2), storage)
  batch.coords.fill(0)
  expect(pointsOf(copy)).toEqual([{ x: 5, y: 6 }])
  if (storage) expect(copy.coords.buffer).toBe(storage.buffer)
})
