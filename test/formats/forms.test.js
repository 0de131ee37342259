import { readdirSync, readFileSync } from 'node:fs'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { UdcError } from '../../lib/errors.js'
import { splitRow } from '../../lib/formats/csv/fields.js'
import { MAX_RECORD_BYTES } from '../../lib/formats/layout.js'
import { faults, forms } from './forms.js'
import { cut, read, readChunks } from './read.js'

const modules = new URL('../../node_modules/', import.meta.url)
const sizes = fc.array(fc.integer({ min: 1, max: 24 }), { minLength: 1, maxLength: 8 })

test.each(forms)('reads $name', async (form) => {
  const { input, options, coords, missing = 0, invalid = 0, geographic = false, columns } = form
  const result = await read(input, options)
  expect(result.error).toBeUndefined()
  expect(result).toMatchObject({ coords, missing, invalid })
  expect(result.layout?.geographic ?? false).toBe(geographic)
  if (columns) expect(result.layout.columns).toEqual(columns)
})

test.each(faults)('refuses $name', async ({ input, options, code, says }) => {
  const { error } = await read(input, options)
  expect(error).toBeInstanceOf(UdcError)
  expect(error.message).toContain(says)
  expect(error.code).toBe(code)
})

test('an error carries its place, and the points before it are handed over', async () => {
  const { error, coords } = await read('x,y\n1,2\n3,4x\n5,6\n', { file: 'a.csv' })
  expect(error).toMatchObject({ file: 'a.csv', line: 3, column: 'y', value: '4x' })
  expect(error.message).toBe('a.csv, line 3, column "y": "4x" is not a decimal number')
  expect(coords).toEqual([1, 2])
})

test('chunks of any size, down to single bytes, give the same result', async () => {
  for (const { name, input, options } of [...forms, ...faults]) {
    const whole = await read(input, options)
    const same = fc.asyncProperty(sizes, async (each) => {
      expect(await readChunks(cut(input, each), options), name).toEqual(whole)
    })
    await fc.assert(same, { numRuns: 8, examples: [[[1]]] })
  }
})

test('damaged inputs give finite points or a UdcError, however they are cut', async () => {
  const byte = fc.oneof(fc.constantFrom(...Buffer.from('",;\t \r\n#[]{}:\\-.e09')), fc.nat(255))
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(2), fc.array(byte, { maxLength: 2 })), {
    minLength: 1,
    maxLength: 4,
  })
  const base = fc.constantFrom(...forms, ...faults)
  const holds = fc.asyncProperty(base, edits, sizes, async ({ input, options }, changes, each) => {
    const bytes = [...Buffer.from(input)]
    for (const [at, drop, add] of changes) bytes.splice(at % (bytes.length + 1), drop, ...add)
    const whole = await read(bytes, options)
    if (whole.error) expect(whole.error).toBeInstanceOf(UdcError)
    expect(whole.coords.every(Number.isFinite)).toBe(true)
    const pieces = await readChunks(cut(bytes, each), options)
    // How much zlib gives before it notices damage depends on the chunks.
    if (bytes[0] === 0x1f && whole.error) expect(pieces.error).toBeInstanceOf(UdcError)
    else expect(pieces).toEqual(whole)
  })
  await fc.assert(holds, { numRuns: Number(process.env.FUZZ_RUNS ?? 2000) })
})

describe('the field splitter agrees with csv-spectrum', () => {
  const folder = new URL('csv-spectrum/', modules)
  // The JSON of location_coordinates has another phone number than its CSV, so no parser matches.
  const files = readdirSync(new URL('csvs', folder)).filter((name) => !name.startsWith('location'))
  test.each(files)('%s', (file) => {
    const bytes = readFileSync(new URL(`csvs/${file}`, folder))
    const rows = []
    for (let at = 0; at < bytes.length; at = rows.at(-1).next) {
      rows.push(splitRow(bytes, at, bytes.length, 44))
    }
    const [header, ...data] = rows.map(({ fields }) => fields)
    const records = data.map((row) => Object.fromEntries(row.map((field, i) => [header[i], field])))
    const expected = readFileSync(new URL(`json/${file.replace('.csv', '.json')}`, folder))
    expect(records).toEqual(JSON.parse(expected))
  })
})

test('real files are read without options', async () => {
  const data = (name) => readFileSync(new URL(`vega-datasets/data/${name}`, modules))
  const airports = data('airports.csv')
  const rows = airports.toString().trim().split('\n').slice(1)
  const ends = rows.flatMap((row) => row.split(',').slice(-2).reverse().map(Number))
  expect((await read(airports)).coords).toEqual(ends)

  const quakes = data('earthquakes.json')
  const places = JSON.parse(quakes).features.flatMap((f) => f.geometry.coordinates.slice(0, 2))
  expect((await read(quakes)).coords).toEqual(places)
})

test.each([
  ['no line ending', '', '1'],
  ['an open quote', 'n,x,y\na,1,2\n"', 'b,3,4\n'],
  ['an endless JSON string', '[{"x":1,"y":2},{"s":"', 'a'],
  ['an endless line of NDJSON', '[1,2]\n[', '1,'],
])('%s is refused at the limit, without reading on', async (_, head, filler) => {
  const chunk = Buffer.from(filler.repeat(2 ** 16))
  let given = 0
  function* endless() {
    for (yield head; ; given += chunk.length) yield chunk
  }
  const { error } = await readChunks(endless(), { onInvalid: 'skip' })
  expect(error).toMatchObject({ code: 'UDC_INPUT_LIMIT' })
  expect(given).toBeLessThanOrEqual(MAX_RECORD_BYTES)
})

test('a long record within the limit is read', async () => {
  const note = `"${'a,9,9\n'.repeat(500_000)}"`
  const { coords, error } = await read(`n,x,y\na,1,2\n${note},3,4\nb,5,?`)
  expect(coords).toEqual([1, 2, 3, 4])
  expect(error.line).toBe(500_004)
})

test('a document on one line may be longer than a record', async () => {
  const record = `{"x":1,"y":2,"note":"${'a'.repeat(1000)}"}`
  const { coords, error } = await read(`[${Array(10_000).fill(record).join()}]`)
  expect(error).toBeUndefined()
  expect(coords).toHaveLength(20_000)
})

test('a list inside a document may be longer than a record, and so may a list without points', async () => {
  const many = (record) => `[${Array(9000).fill(JSON.stringify(record)).join()}]`
  const note = 'a'.repeat(1000)
  const input = `{"log":${many({ note })},"data":{"stops":${many({ x: 1, y: 2, note })}}}`
  for (const options of [{}, { records: 'data.stops' }]) {
    const { coords, error, missing } = await read(input, options)
    expect(error).toBeUndefined()
    expect([coords.length, missing]).toEqual([18_000, 0])
  }
})
