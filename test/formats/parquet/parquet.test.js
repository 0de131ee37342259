import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import fc from 'fast-check'
import { parquetMetadata } from 'hyparquet'
import { describe, expect, test } from 'vitest'
import { readPoints } from '../../../lib/index.js'
import { runUdc } from '../../node/cli/support.js'
import { writeParquet } from '../../support/formats.js'
import { scratch } from '../../support/scratch.js'
import { cut, errorOf, pointsOf, read, readChunks } from '../read.js'

const { directory, write } = scratch()
const path = join(directory, 'points.parquet')
const parquet = (query, options) => writeParquet(path, query, options)
const geo = (column) => {
  const metadata = { version: '1.1.0', primary_column: 'geometry', columns: { geometry: column } }
  return `KV_METADATA {geo: '${JSON.stringify(metadata)}'}`
}
const wkb = (text) => `ST_AsWKB('${text}'::GEOMETRY)`

describe('plain columns', () => {
  const QUERY = `SELECT i AS id, CASE WHEN i % 7 > 0 THEN i / 128 END AS lat, (i % 5) / 2 AS lon
    FROM range(5000) t(i)`
  const coords = [...Array(5000).keys()].flatMap((i) => (i % 7 ? [(i % 5) / 2, i / 128] : []))
  const codecs = ['uncompressed', 'snappy', 'gzip', 'zstd', 'brotli', 'lz4_raw']

  test.each(codecs.flatMap((codec) => [`${codec}`, `${codec}, PARQUET_VERSION v2`]))(
    'with nulls and a dictionary, in several row groups: %s',
    async (how) => {
      const bytes = await parquet(QUERY, `ROW_GROUP_SIZE 2048, COMPRESSION ${how}`)
      expect(parquetMetadata(bytes).row_groups.length).toBeGreaterThan(1)
      expect(await readChunks(cut(bytes, [3, 1000]))).toMatchObject({
        coords,
        missing: 715,
        error: undefined,
        layout: { columns: ['lon', 'lat'], geographic: true },
      })
    },
  )

  test.each([
    ['1.5::FLOAT AS x, 2::BIGINT AS y', { x: 1.5, y: 2 }],
    ['1.25::DECIMAL(4,2) AS x, -2.5::DECIMAL(30,9) AS y', { x: 1.25, y: -2.5 }],
    ["'48.1' AS lat, '11,5' AS lon", { lon: 11.5, lat: 48.1 }],
    ['481000000 AS latitudeE7, 115000000 AS longitudeE7', { lon: 11.5, lat: 48.1 }],
    ["33.5 AS lat, 'S' AS ns, 70.5 AS lon, 'W' AS ew", { lon: -70.5, lat: -33.5 }],
    ["7 AS id, 8 AS beds, 'POINT (1 2)' AS shape", { x: 1, y: 2 }],
    [`7 AS id, 8 AS beds, ${wkb('POINT (1 2)')} AS shape`, { x: 1, y: 2 }],
    ["{ lat: 48.1, lon: 11.5, tags: ['a'] } AS place", { lon: 11.5, lat: 48.1 }],
    ['{ coordinates: [11.5, 48.1] } AS place', { x: 11.5, y: 48.1 }],
    ["'a' AS name, 1.5 AS p, 2.5 AS q", { x: 1.5, y: 2.5 }],
  ])('%s', async (columns, point) => {
    expect(await pointsOf(await parquet(`SELECT ${columns}`))).toEqual([point])
  })

  test('are refused if in doubt, and then chosen by the options', async () => {
    const bytes = await parquet('SELECT { lon: 1, lat: 2 } AS a, { lon: 3, lat: 4 } AS b, 5 AS c')
    expect(await errorOf(bytes)).toMatchObject({ code: 'UDC_AMBIGUOUS_INPUT', option: 'x' })
    for (const options of [{ x: 'b.lon', y: 'b.lat' }, { columns: ['b'] }, { x: 2, y: 3 }]) {
      expect(await pointsOf(bytes, options)).toEqual([{ lon: 3, lat: 4 }])
    }
    expect(await pointsOf(bytes, { columns: [0, 1, 'c'] })).toEqual([[1, 2, 5]])
    expect((await errorOf(bytes, { x: 'c', y: 'd' })).message).toMatch(/y is "d", but .*"b.lat"/)
  })

  test('a bad value is reported with its row, or skipped', async () => {
    const query = "SELECT i AS y, IF(i = 2500, 'inf', i::TEXT)::DOUBLE AS x FROM range(3000) t(i)"
    const bytes = await parquet(query, 'ROW_GROUP_SIZE 2048')
    const { coords, error } = await read(bytes, { file: 'a' })
    expect(error.message).toBe('a, row 2501, column "x": Infinity is not a finite number')
    expect(coords).toHaveLength(5000)
    expect(await read(bytes, { onInvalid: 'skip' })).toMatchObject({ invalid: 1, error: undefined })
  })

  test('a file without rows has no points, and a gzipped one is read', async () => {
    expect(await pointsOf(await parquet('SELECT 1 AS x, 2 AS y WHERE false'))).toEqual([])
    expect(await pointsOf(gzipSync(await parquet('SELECT 1 AS x, 2 AS y')))).toHaveLength(1)
    expect(await pointsOf('PAR1,x,y\n0,1,2\n')).toEqual([{ x: 1, y: 2 }])
  })

  test('the other columns are not read', async () => {
    const bytes = await parquet("SELECT 'a' AS name, 3 AS beds, 1 AS lon, 2 AS lat")
    const [name, , lon] = parquetMetadata(bytes).row_groups[0].columns.map(({ meta_data }) =>
      Number(meta_data.dictionary_page_offset ?? meta_data.data_page_offset),
    )
    bytes.fill(0xff, name + 1, lon)
    expect(await pointsOf(bytes)).toEqual([{ lon: 1, lat: 2 }])
    expect(await errorOf(bytes, { keep: ['beds'] })).toMatchObject({ column: 'beds' })
  })
})

describe('geometries', () => {
  const SHAPES = "['POINT (1 2)', NULL, 'POINT EMPTY', 'MULTIPOINT (3 4, 5 6)', 'POINT Z (7 8 9)']"

  test.each(['V1', 'V2', 'NONE'])('as DuckDB writes GeoParquet %s', async (version) => {
    const query = `SELECT 10 AS x, 20 AS y, unnest(${SHAPES})::GEOMETRY AS shape`
    expect(await read(await parquet(query, `GEOPARQUET_VERSION '${version}'`))).toMatchObject({
      coords: [1, 2, 3, 4, 5, 6, 7, 8],
      missing: 2,
      layout: { columns: ['shape'], geographic: true },
    })
  })

  test.each(['NULL', "'POINT EMPTY'"])('pages of points, some of which are %s', async (gap) => {
    const point = `IF(i % 9 = 4 AND i > 2100, ${gap}, 'POINT (' || i / 64 || ' 1)')::GEOMETRY`
    const bytes = await parquet(`SELECT i, ${point} FROM range(5000) t(i)`, 'ROW_GROUP_SIZE 2048')
    const rows = [...Array(5000).keys()].filter((i) => i % 9 !== 4 || i <= 2100)
    expect(await pointsOf(bytes, { keep: true })).toEqual(
      rows.map((i) => ({ lon: i / 64, lat: 1, i })),
    )
  })

  test('native points and multipoints', async () => {
    const point = 'SELECT unnest([{ x: 1.5, y: 2.5 }, NULL]) AS geometry'
    const bytes = await parquet(point, geo({ encoding: 'point' }))
    expect(await pointsOf(bytes)).toEqual([{ lon: 1.5, lat: 2.5 }])
    expect(await pointsOf(bytes, { columns: ['geometry'] })).toEqual([{ lon: 1.5, lat: 2.5 }])
    const several = 'SELECT unnest([[{ x: 1, y: 2 }, { x: 3, y: 4 }], [], NULL]) AS geometry'
    expect(await read(await parquet(several, geo({ encoding: 'multipoint' })))).toMatchObject({
      coords: [1, 2, 3, 4],
      missing: 2,
    })
    const line = await errorOf(await parquet(several, geo({ encoding: 'linestring' })))
    expect(line.message).toMatch(/"linestring" is not read/)
  })

  test.each([
    [{ type: 'GeographicCRS' }, { lon: 1, lat: 2 }],
    [{ type: 'ProjectedCRS' }, { x: 1, y: 2 }],
    [
      { type: 'CompoundCRS', components: [{ type: 'GeographicCRS' }] },
      { lon: 1, lat: 2 },
    ],
    [null, { x: 1, y: 2 }],
  ])('in the system %j', async (crs, point) => {
    const query = `SELECT ${wkb('POINT (1 2)')} AS geometry`
    expect(await pointsOf(await parquet(query, geo({ encoding: 'WKB', crs })))).toEqual([point])
  })

  test('a projected geometry gives way to degrees if the radius has a unit', async () => {
    const metadata = geo({ encoding: 'WKB', crs: { type: 'ProjectedCRS' } })
    const alone = `SELECT ${wkb('POINT (1 2)')} AS geometry`
    const error = await errorOf(await parquet(alone, metadata), { radius: '1km' })
    expect(error).toMatchObject({ code: 'UDC_AMBIGUOUS_INPUT', option: 'radius' })
    const both = await parquet(`${alone}, 3 AS lon, 4 AS lat`, metadata)
    expect(await pointsOf(both, { radius: '1km' })).toEqual([{ lon: 3, lat: 4 }])
    expect(await pointsOf(both, { radius: 1000 })).toEqual([{ x: 1, y: 2 }])
  })

  test('polygons are refused, unless other columns hold points', async () => {
    const alone = "SELECT 5 AS ward, 6 AS beds, 'POLYGON ((0 0, 1 0, 1 1, 0 0))'::GEOMETRY AS shape"
    expect((await errorOf(await parquet(alone))).message).toMatch(/^row 1, .*"Polygon" is not read/)
    const both = await parquet(`${alone}, 3 AS lon, 4 AS lat`)
    expect(await pointsOf(both)).toEqual([{ lon: 3, lat: 4 }])
  })
})

test('kept values lose no digit', async () => {
  const query = `SELECT 1 AS x, 2 AS y, 'é' AS text, 7::BIGINT AS small, 9007199254740993 AS large,
    NULL::INT AS none, true AS flag, DATE '1969-12-31' AS day, TIME '01:02:03.5' AS clock,
    TIMESTAMP '1969-12-31 23:59:59.000001' AS naive, TIMESTAMPTZ '2024-05-01 12:00:00+02' AS zoned,
    { a: 1, b: [2, NULL] } AS struct, MAP { 'k': 3 } AS map, [{ n: 'v' }] AS list, '\\xFF'::BLOB AS blob`
  expect(await pointsOf(await parquet(query), { keep: true })).toEqual([
    {
      ...{ x: 1, y: 2, text: 'é', small: 7, large: '9007199254740993', none: null, flag: true },
      ...{ day: '1969-12-31', clock: '01:02:03.500', naive: '1969-12-31T23:59:59.000001' },
      ...{ zoned: '2024-05-01T10:00:00Z', 'struct.a': 1, 'struct.b': [2, null], map: { k: 3 } },
      ...{ list: [{ n: 'v' }], blob: Uint8Array.of(255) },
    },
  ])
})

test('kept values stay with their points, past rows that give none', async () => {
  const query = 'SELECT i AS id, IF(i % 3 = 0, NULL, i) AS x, 0 AS y FROM range(10000) t(i)'
  await parquet(query, 'ROW_GROUP_SIZE 6144')
  const points = await readPoints(path, { keep: ['id'] }).toArray()
  expect(points).toHaveLength(6666)
  expect(points.filter(({ id, x }) => id !== x)).toEqual([])
})

test('threads share the row groups, and report a bad row as one thread does', async () => {
  const query = (bad) => `SELECT IF(i = ${bad}, 'inf'::DOUBLE, hash(i) % 1000003 / 7) AS x,
    hash(-i) % 1000003 / 3 AS y FROM range(90000) t(i)`
  const run = (threads) =>
    runUdc(`estimate ${path} --algorithm lattice --json --threads ${threads}`.split(' '))
  const options = 'ROW_GROUP_SIZE 8192, COMPRESSION uncompressed'
  await parquet(query(-1), options)
  const alone = await run(1)
  expect(JSON.parse(alone.stdout).points).toBe(90_000)
  expect(await run(3)).toEqual(alone)
  await parquet(query(80_000), options)
  expect((await run(3)).stderr).toContain('row 80001, column "x"')
})

describe('a file that claims too much', () => {
  const withFooter = (footer, length = footer.length) => {
    const tail = Buffer.from('....PAR1')
    tail.writeUInt32LE(length)
    return Buffer.concat([Buffer.from('PAR1\x15'), Buffer.from(footer), tail])
  }
  /** A field that is a list of 30 million lists, the first of which is the same, and so on. */
  const nestedLists = [0x29, ...Array(25).fill([0xf9, 0x80, 0x87, 0xa7, 0x0e]).flat()]

  test.each([
    ['a footer longer than the file', withFooter([0], 2 ** 31), /claims 2147483648 of/],
    ['lists longer than the footer', withFooter(nestedLists), /claims more than it holds/],
    ['no footer', Buffer.from('PAR1\x15\x04\x15 and so on'), /does not end in a footer/],
  ])('%s', async (_, bytes, message) => {
    const error = await readPoints(write('lying.parquet', bytes))
      .toArray()
      .catch((error) => error)
    expect(error).toMatchObject({
      code: 'UDC_MALFORMED_INPUT',
      message: expect.stringMatching(message),
    })
  })

  test('more rows than its pages hold', async () => {
    const bytes = await parquet('SELECT 1 AS x, 2 AS y FROM range(77)')
    const footerStart = bytes.length - 8 - bytes.readUInt32LE(bytes.length - 8)
    // In a footer, 77 is written as the bytes 9a 01. It becomes 2^40 wherever it stands.
    const footer = bytes.toString('latin1', footerStart, bytes.length - 8)
    const lying = footer.replaceAll('\x9a\x01', '\x80\x80\x80\x80\x80\x40')
    const tail = withFooter(Buffer.from(lying, 'latin1')).subarray(5)
    const error = await errorOf(Buffer.concat([bytes.subarray(0, footerStart), tail]))
    expect(error.message).toMatch(/claims more values than the pages hold/)
  })

  test('any damaged byte gives points or an error of this package', async () => {
    const query = `SELECT i / 4 AS x, i % 3 AS y, 'n' || i % 2 AS name, [i] AS list FROM range(40) t(i)`
    const bytes = await parquet(query, 'COMPRESSION uncompressed')
    const damage = fc.asyncProperty(fc.nat(bytes.length - 1), fc.nat(255), async (at, byte) => {
      const copy = Buffer.from(bytes)
      copy[at] = byte
      const { error } = await read(copy, { keep: true })
      expect(error?.name ?? 'UdcError', error?.stack).toBe('UdcError')
    })
    await fc.assert(damage, { seed: 1, numRuns: 500 })
  })
})
