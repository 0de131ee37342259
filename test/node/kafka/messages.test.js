import { Readable } from 'node:stream'
import { pipeline } from 'node:stream/promises'
import { expect, test } from 'vitest'
import { parseMessages } from '../../../lib/node/kafka/index.js'

const flat = (value, offset) => ({ topic: 't', partition: 3, offset, value })
const nested = (value, offset) => ({
  topic: 't',
  partition: 3,
  message: { offset: `${offset}`, value },
})

async function read(values, options, shape = flat) {
  const messages = values.map((text, i) =>
    shape(typeof text === 'string' ? Buffer.from(text) : text, i),
  )
  const parser = parseMessages(options)
  const result = { warnings: [] }
  parser.on('warning', (error) => result.warnings.push(error))
  await pipeline(Readable.from(messages), parser, async (points) => {
    result.points = await points.toArray()
  })
  return { ...result, counts: parser.counts }
}

const paris = { lon: 2.35, lat: 48.85 }

test.each([
  ['{"id": 1, "latitude": 48.85, "lng": 2.35}', {}, [paris]],
  ['\ufeff{"type": "Point", "coordinates": [2.35, 48.85]}', {}, [paris]],
  ['{"at": {"a": 1, "b": 2}}', { x: 'at.a', y: 'at.b' }, [{ x: 1, y: 2 }]],
  [
    '[[1, 2], [3, 4]]',
    {},
    [
      { x: 1, y: 2 },
      { x: 3, y: 4 },
    ],
  ],
  ['[1, 2, 3]', { dimensions: 3 }, [[1, 2, 3]]],
  [
    '1,2\n3,4\n',
    {},
    [
      { x: 1, y: 2 },
      { x: 3, y: 4 },
    ],
  ],
  ['7,48.85,2.35', { header: 'id,lat,lon' }, [paris]],
  ['[bus];48,85;2,35', { header: 'id;lat;lon', format: 'csv' }, [paris]],
])('reads %j', async (value, options, points) => {
  expect((await read([value], options)).points).toEqual(points)
})

test('counts tombstones and missing coordinates, and keeps 0,0', async () => {
  const values = [null, '{"x": 0, "y": 0}', '{"x": null, "y": 1}', 'null', null]
  const { points, counts } = await read(values)
  expect(points).toEqual([{ x: 0, y: 0 }])
  expect(counts).toEqual({ messages: 5, points: 1, tombstones: 2, missing: 2, invalid: 0 })
})

test.each([
  ['plain', (decode) => decode],
  ['async', (decode) => async (value) => decode(value)],
])('takes a decoder that is %s', async (_, wrap) => {
  const decode = wrap((value) =>
    value[0] ? { x: value.readUInt8(0), y: value.readUInt8(1) } : null,
  )
  const values = [
    Uint8Array.of(9, 1, 2).subarray(1),
    null,
    Buffer.of(0),
    Buffer.of(1),
    Buffer.of(3, 4),
  ]
  const { points, counts, warnings } = await read(values, { decode, onInvalid: 'skip' })
  expect(points).toEqual([
    { x: 1, y: 2 },
    { x: 3, y: 4 },
  ])
  expect(counts).toMatchObject({ tombstones: 1, missing: 1, invalid: 1 })
  expect(warnings).toMatchObject([{ offset: '3', cause: { name: 'RangeError' } }])
})

test.each(['{"x": 1, \u001b', '{"x": "12abc", "y": 1}', '1,two', 'hello', 42, undefined])(
  'reports %j with its place, or skips it',
  async (bad) => {
    for (const shape of [flat, nested]) {
      const error = await read(['1,2', bad], {}, shape).catch((error) => error)
      expect(error).toMatchObject({
        code: 'UDC_INVALID_MESSAGE',
        topic: 't',
        partition: 3,
        offset: '1',
      })
      expect(error.message).toMatch(/^topic t, partition 3, offset 1: \P{Cc}+$/u)
    }
    const { counts } = await read(['1,2', bad, '3,4'], { onInvalid: 'skip' })
    expect(counts).toMatchObject({ points: 2, invalid: 1 })
  },
)

test('never skips a doubt about the fields', async () => {
  const trip = '{"start_lon": 1, "start_lat": 2, "end_lon": 3, "end_lat": 4}'
  await expect(read([trip], { onInvalid: 'skip' })).rejects.toThrow(/offset 0: .*could be/)
})

test.each([{ format: 'avro' }, { decode: 1 }, { onInvalid: 'ignore' }, { heder: 'x,y' }])(
  'refuses the option %j',
  (options) => {
    const [option] = Object.keys(options)
    expect(() => parseMessages(options)).toThrow(expect.objectContaining({ option }))
  },
)

test('takes records and quote, reads NaN as missing, and warns once of a guess', async () => {
  const lists = '{"a": [{"x": 9, "y": 9}], "b": [{"x": 1, "y": 2}, {"x": NaN, "y": 2}]}'
  const chosen = await read([lists], { records: 'b' })
  expect(chosen).toMatchObject({ points: [{ x: 1, y: 2 }], counts: { missing: 1 } })
  expect((await read(['"a,1,2'], { quote: false })).points).toEqual([{ x: 1, y: 2 }])
  const guessed = await read(Array(2).fill('{"location": "48.85, 2.35"}'))
  expect(guessed.points).toEqual([paris, paris])
  expect(guessed.warnings).toMatchObject([{ code: 'UDC_AMBIGUOUS_INPUT', topic: 't' }])
})
