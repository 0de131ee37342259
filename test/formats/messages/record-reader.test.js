import { expect, test } from 'vitest'
import { RecordReader } from '../../../lib/formats/index.js'
import { sphere } from '../untidy-forms.js'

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

test.each([
  [{ header: 'lat,NS,lon,EW' }, '2,S,1.5,W', [-1.5, -2]],
  [{ header: 'latitudeE7,longitudeE7' }, '20000000,15000000', [1.5, 2]],
  [{ header: 'ward,beds,Location' }, '1,15,"(2.0, 1.5)"', [1.5, 2]],
  [{}, '1,15,"(2.000, 1.500)"', [1.5, 2]],
  [{}, '1,15,0101000000000000000000F83F0000000000000040', [1.5, 2]],
  [{ header: 'x,y,lat,lon', ...sphere }, '691000,5334000,2,1.5', [1.5, 2]],
  [{ header: 'n,x,y', quote: false }, '"a,1.5,2', [1.5, 2]],
  // One message must not be turned round while its neighbours are not.
  [sphere, '35,139', [35, 139]],
  [{}, { latitudeE7: 2e7, longitudeE7: 15e6 }, [1.5, 2]],
  [{}, { lat: 2, lat_dir: 'S', lon: 1.5, lon_dir: 'E' }, [1.5, -2]],
  [{}, { centre: { lat: 9, lon: 9 }, shops: [{ lat: 2, lon: 1.5 }] }, [1.5, 2]],
  [{}, { lat: 2, lon: 1.5, trail: [{ lat: 9, lon: 9 }] }, [1.5, 2]],
  [{ records: 'trail' }, { lat: 2, lon: 1.5, trail: [{ lat: 9, lon: 9 }] }, [9, 9]],
])('with %j, the message %j is read as a file would be', (options, message, coords) => {
  const records = new RecordReader(options)
  const batch = typeof message === 'string' ? records.csv(message) : records.json(message)
  expect(coordsOf(batch)).toEqual(coords)
})
