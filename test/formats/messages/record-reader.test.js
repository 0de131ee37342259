import { expect, test } from 'vitest'
import { RecordReader } from '../../../lib/formats/index.js'

const coordsOf = (batch) => [...batch.coords]

test('JSON values may each have their own shape', () => {
  const records = new RecordReader()
  expect(records.json({ lat: 2, lon: 1 })).toEqual({
    coords: Float64Array.of(1, 2),
    dimensions: 2,
    geographic: true,
  })
  expect(records.json({ x: 3, y: '4' }).geographic).toBe(false)
  expect(coordsOf(records.json([5, 6]))).toEqual([5, 6])
  expect(
    coordsOf(
      records.json([
        [5, 6],
        [7, 8],
      ]),
    ),
  ).toEqual([5, 6, 7, 8])
  expect(coordsOf(records.json({ type: 'Point', coordinates: [1, 2] }))).toEqual([1, 2])
  expect(coordsOf(records.json({ id: 1 }))).toEqual([])
  expect(records.missing).toBe(1)
  expect(() => records.json({ x: 'a', y: 1 })).toThrow('column "x": "a" is not a decimal number')
})

test('CSV lines go by a header, by indices or by their values', () => {
  expect(coordsOf(new RecordReader({ header: 'id,lat,lon' }).csv('7,2,1'))).toEqual([1, 2])
  expect(coordsOf(new RecordReader({ x: 2, y: 1 }).csv('7;2;1,5\n'))).toEqual([1.5, 2])
  const records = new RecordReader()
  expect([',5', '1,2'].map((line) => coordsOf(records.csv(line)))).toEqual([[], [1, 2]])
  expect(records.missing).toBe(1)
  expect(() => new RecordReader().csv('1,2,3')).toThrow('cannot tell which columns')
})

test('any bad record can be skipped', () => {
  const records = new RecordReader({ onInvalid: 'skip' })
  const batches = [records.json([1, 2, 3]), records.csv('hello'), records.csv('1,2')]
  expect([...batches, records.csv('"3,4')].flatMap(coordsOf)).toEqual([1, 2])
  expect(records.invalid).toBe(3)
})
