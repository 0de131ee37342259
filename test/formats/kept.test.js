import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { RecordReader } from '../../lib/formats/index.js'
import { assign, parse } from '../../lib/index.js'
import { sliceBatch } from '../../lib/points.js'
import { cut, errorOf, pointsOf } from './read.js'

describe('from a table', () => {
  const CSV = 'id,lat,lon,Name\n007,2,1,"a, ""b"""\n8,,,lost\n9,4,3\n'

  test('all the other columns come as they are written', async () => {
    expect(await pointsOf(CSV, { keep: true })).toEqual([
      { lon: 1, lat: 2, id: '007', Name: 'a, "b"' },
      { lon: 3, lat: 4, id: '9', Name: '' },
    ])
  })

  test('a list gives columns under the names by which it asks for them', async () => {
    const [first] = await pointsOf(CSV, { keep: ['name', 0] })
    expect(first).toEqual({ lon: 1, lat: 2, name: 'a, "b"', 0: '007' })
  })

  test('a batch has a list for each column, and so has a slice of it', async () => {
    const [batch] = await pointsOf(CSV, { keep: ['id'], batch: true })
    expect(batch.kept).toEqual(new Map([['id', ['007', '9']]]))
    expect(sliceBatch(batch, 1).kept).toEqual(new Map([['id', ['9']]]))
  })

  test('no name overwrites another, a coordinate or the prototype', async () => {
    const input = 'lon,lat,x,a,a,,__proto__\n1,2,3,4,5,6,7\n'
    const [point] = await pointsOf(input, { keep: true })
    expect(JSON.stringify(point)).toBe(
      '{"5":"6","lon":1,"lat":2,"x_2":"3","a":"4","a_2":"5","__proto__":"7"}',
    )
  })

  test.each([[['nmae']], [[9]], ['name'], [['']]])('%j is refused', async (keep) => {
    const error = await (async () => errorOf(CSV, { keep }))().catch((error) => error)
    expect(error).toMatchObject({ code: 'UDC_INVALID_OPTION', option: 'keep' })
  })

  test('cells stay with their points, whichever path reads their row', async () => {
    const cell = fc.string({ unit: fc.constantFrom(...'ab é",;\t\n'), maxLength: 4 })
    const latitude = fc.constantFrom('1', '2.5', '"3"', ' 4', '1e0', '', '400', 'x')
    const rows = fc.array(fc.tuple(cell, latitude, cell, fc.boolean()), { maxLength: 12 })
    const dialect = [fc.constantFrom(',', ';', '\t'), fc.constantFrom('\n', '\r\n', '\r')]
    const sizes = fc.array(fc.integer({ min: 1, max: 200 }), { minLength: 1 })
    const property = fc.asyncProperty(
      rows,
      ...dialect,
      sizes,
      async (rows, delimiter, end, sizes) => {
        const all = [['p', '1', 'q', false], ...rows]
        const field = (text, quoted) =>
          quoted || /[",;\t\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text
        const lines = all.map(([a, lat, b, quoted], i) => [
          field(a, quoted),
          i,
          lat,
          field(b, quoted),
        ])
        const text = [['a', 'lon', 'lat', 'b'], ...lines]
          .map((l) => l.join(delimiter) + end)
          .join('')
        const parser = parse({ keep: true, onInvalid: 'skip', delimiter, quote: true })
        for (const chunk of cut(text, sizes)) parser.write(chunk)
        const expected = all.flatMap(([a, lat, b], lon) =>
          ['', '400', 'x'].includes(lat) ? [] : { lon, lat: +lat.replaceAll('"', ''), a, b },
        )
        expect(await parser.end().toArray()).toEqual(expected)
      },
    )
    await fc.assert(property, { seed: 1, numRuns: 300 })
  })

  test('between spaces too', async () => {
    const input = 'name x y note\n  a   1 2  "b c" \nd 3 4 e\n'
    expect(await pointsOf(input, { keep: true })).toEqual([
      { x: 1, y: 2, name: 'a', note: 'b c' },
      { x: 3, y: 4, name: 'd', note: 'e' },
    ])
  })
})

describe('from JSON', () => {
  const records = [
    { x: 1, y: 2, n: 5, car: { id: 'a' } },
    { x: null, y: 0, n: 6 },
    { x: 3, y: 4, extra: null },
  ]
  const NDJSON = records.map((record) => JSON.stringify(record)).join('\n')

  test.each([NDJSON, JSON.stringify({ data: records })])(
    'fields keep their types',
    async (input) => {
      expect(await pointsOf(input, { keep: true })).toStrictEqual([records[0], records[2]])
      expect(await pointsOf(input, { keep: ['car.id', 'N'] })).toStrictEqual([
        { x: 1, y: 2, 'car.id': 'a', N: 5 },
        { x: 3, y: 4 },
      ])
    },
  )

  test('lines of the same shape each have their own values', async () => {
    const lines = Array.from({ length: 300 }, (_, n) => ({ x: n, y: 0, n, s: `é"${n}`, t: n > 9 }))
    const input = lines.map((line) => JSON.stringify(line)).join('\n')
    expect(await pointsOf(input, { keep: true })).toEqual(lines)
    expect(await pointsOf(input, { keep: ['t', 's', 'n'] })).toEqual(lines)
  })

  test('a long integer keeps its digits', async () => {
    const line =
      '{"x":1,"y":2,"id":9007199254740993,"n":0.12345678901234567,"s":"9007199254740993"}\n'
    const point = {
      x: 1,
      y: 2,
      id: '9007199254740993',
      n: 0.12345678901234566,
      s: '9007199254740993',
    }
    for (const keep of [true, ['id', 'n', 's', 'absent']]) {
      expect(await pointsOf(line.repeat(3), { keep })).toStrictEqual([point, point, point])
      expect(await pointsOf(`[${line}]`, { keep })).toStrictEqual([point])
    }
  })

  test("each point of a feature has the feature's id and properties", async () => {
    const geometry = {
      type: 'MultiPoint',
      coordinates: [
        [1, 2],
        [3, 4],
      ],
    }
    const input = JSON.stringify({ type: 'Feature', id: 7, geometry, properties: { beds: 5 } })
    const expected = [
      { lon: 1, lat: 2, id: 7, beds: 5 },
      { lon: 3, lat: 4, id: 7, beds: 5 },
    ]
    expect(await pointsOf(input, { keep: true })).toEqual(expected)
    expect(await pointsOf(input, { keep: ['id', 'beds'] })).toEqual(expected)
  })
})

test('from single records', () => {
  const reader = new RecordReader({ keep: ['id'], header: 'id,x,y' })
  expect(reader.csv('a,1,2').kept).toEqual(new Map([['id', ['a']]]))
  expect(reader.json({ id: 'b', x: 1, y: 2 }).kept).toEqual(new Map([['id', ['b']]]))
})

test('assign passes the kept columns on', async () => {
  const parser = parse({ keep: true }).end('x,y,name\n1,2,a\n')
  const assigned = await parser.pipe(assign([[0, 0]], { radius: 5 })).toArray()
  expect(assigned).toEqual([{ x: 1, y: 2, name: 'a', disc: 0 }])
})
