import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { describe, expect, test } from 'vitest'
import { PointReader } from '../../../lib/formats/index.js'
import { readPoints } from '../../../lib/index.js'
import { workbookOf, writeParquet, zipOf } from '../../support/formats.js'
import { scratch } from '../../support/scratch.js'
import { errorOf, pointsOf, read } from '../read.js'

const { directory, write } = scratch()
const CSV = 'lon,lat\n1,2\n'
const POINTS = [{ lon: 1, lat: 2 }]
const kml = (text) =>
  `<kml><Placemark><Point><coordinates>${text}</coordinates></Point></Placemark></kml>`
/** Where the archive's directory has the unpacked size of its first entry. */
const sizeField = (zip) => zip.indexOf('PK\x01\x02') + 24

describe('an archive', () => {
  const parquet = () => writeParquet(join(directory, 'a.parquet'), 'SELECT 1 AS lon, 2 AS lat')

  test.each([
    ['one file of any name', () => ({ '../odd': CSV })],
    [
      'notes',
      () => ({ 'a/b.csv': CSV, 'readme.txt': 'Hi', '__MACOSX/a/._b.csv': '', 'c.pdf': '' }),
    ],
    ['a KMZ', () => ({ 'doc.kml': kml('1,2'), 'files/icon.png': '' })],
    ['a KMZ inside', () => ({ 'a.kmz': zipOf({ 'main.kml': kml('1,2') }) })],
    [
      'a workbook',
      () => ({
        'a.xlsx': workbookOf({
          A: [
            ['lon', 'lat'],
            [1, 2],
          ],
        }),
      }),
    ],
    ['Parquet', async () => ({ 'a.parquet': await parquet() })],
  ])('with %s is read as a stream and as a file', async (_, files) => {
    const zip = zipOf(await files())
    expect(await pointsOf(zip)).toEqual(POINTS)
    expect(await readPoints(write('a.zip', zip)).toArray()).toEqual(POINTS)
  })

  test('passes the options for text on to its file', async () => {
    const shiftJis = Buffer.from('96bc2c782c790a82a02c312c320a', 'hex')
    const options = { encoding: 'shift_jis', format: 'csv', keep: ['名'] }
    const zip = zipOf({ 'a.csv': shiftJis }, { level: 0 })
    expect(await pointsOf(zip, options)).toEqual([{ x: 1, y: 2, 名: 'あ' }])
  })

  test('that is a KMZ has all its documents read', async () => {
    const link = '<kml><NetworkLink><Link><href>b/1.kml</href></Link></NetworkLink></kml>'
    const kmz = zipOf({ 'doc.kml': link, 'b/1.kml': kml('1,2'), 'b/2.kml': kml('3,4') })
    expect(await read(kmz)).toMatchObject({ coords: [1, 2, 3, 4], missing: 0, error: undefined })
  })

  test('names its entry in an error', async () => {
    const zip = zipOf({ 'b.csv': `${CSV}3,x\n` })
    const place = 'entry "b.csv", line 3, column "lat": '
    expect((await errorOf(zip, { file: 'a.zip' })).message).toContain(`a.zip, ${place}`)
    expect((await errorOf(zip)).message).toContain(place)
  })

  test.each([
    [{ 'a.csv': CSV, 'b.csv': CSV }, /several files .*"a.csv", "b.csv".*unzip 'a.zip'$/],
    [{ 'd/a.shp': '', 'd/a.dbf': '' }, /shapefile.* '\/vsizip\/\{a.zip\}\/d\/a.shp'$/],
    [{ 'content.xml': '', mimetype: '' }, /OpenDocument.*soffice/],
    [{ 'a.csv.gz': gzipSync(CSV) }, /compressed twice/],
    [{ 'a.zip': zipOf({ 'b.zip': zipOf({ 'c.csv': CSV }) }) }, /nested more than 2 deep/],
  ])('is refused with advice: %#', async (files, message) => {
    expect((await errorOf(zipOf(files), { file: 'a.zip' })).message).toMatch(message)
  })

  test('is refused if it is cut, altered or encrypted', async () => {
    const zip = zipOf({ 'a.csv': CSV }, { level: 0 })
    const altered = Buffer.from(zip.toString('latin1').replace('1,2', '1,3'), 'latin1')
    expect((await errorOf(altered)).message).toMatch(/fails its checksum/)
    expect((await errorOf(zip.subarray(0, -9))).message).toMatch(/truncated or damaged/)
    zip[zip.indexOf('PK\x01\x02') + 8] |= 1
    zip[sizeField(zip) - 4] += 12
    expect((await errorOf(zip)).message).toMatch(/is encrypted/)
  })

  test('with any byte damaged gives points or an error of this package', async () => {
    const zip = zipOf({ 'a.csv': CSV.repeat(3) })
    for (let at = 0; at < zip.length; at++) {
      const copy = Buffer.from(zip)
      copy[at] ^= 0xff
      const { error } = await read(copy)
      expect(error?.name ?? 'UdcError', `${at}: ${error?.stack}`).toBe('UdcError')
    }
  })
})

describe('a zip bomb', () => {
  const bomb = zipOf({ 'a.csv': Buffer.alloc(17 * 2 ** 20, '1,2\n') }, { level: 1 })

  test('is refused before any of it is read', async () => {
    const { coords, error } = await read(bomb)
    expect(error).toMatchObject({
      code: 'UDC_INPUT_LIMIT',
      message: expect.stringMatching(/zip bomb/),
    })
    expect(coords).toEqual([])
  })

  test('that understates its size is stopped at that size', async () => {
    const lying = Buffer.from(bomb)
    lying.writeUInt32LE(1000, sizeField(lying))
    const { coords, error } = await read(lying)
    expect(error).toMatchObject({
      code: 'UDC_MALFORMED_INPUT',
      message: expect.stringMatching(/too many bytes/),
    })
    expect(coords.length).toBeLessThanOrEqual(500)
  })

  test('is measured against the outermost layer', async () => {
    const stored = zipOf({ 'a.csv': Buffer.alloc(17 * 2 ** 20, '1,2\n') }, { level: 0 })
    expect((await errorOf(gzipSync(stored))).message).toMatch(/zip bomb/)
  })
})

test('a stream is gathered up to a limit, past which the error names readPoints', async () => {
  const reader = new PointReader({}, { onBatch() {} })
  const mebibyte = Buffer.alloc(2 ** 20, 'PK\x03\x04')
  for (let i = 0; i < 128; i++) await reader.write(mebibyte)
  await expect(reader.write(Buffer.of(0))).rejects.toThrow(/limit of 128 MiB.*readPoints/)
})
