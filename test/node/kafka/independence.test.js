// A worker may start at any message, so no message may change what another one means.
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { parseMessages } from '../../../lib/node/kafka/index.js'

/** Reads the values with one parser, and gives the points, counts and error of each. */
async function meanings(values, options) {
  const parser = parseMessages(options).on('error', () => {})
  const results = []
  let skipped
  parser.on('warning', (warning) => (skipped = warning.message))
  for (const value of values) {
    const before = parser.counts
    skipped = undefined
    const error = await new Promise((resolve) => parser.write({ value }, resolve))
    const points = []
    for (let point; (point = parser.read());) points.push(point)
    const [missing, invalid] = ['missing', 'invalid'].map((key) => parser.counts[key] - before[key])
    results.push({ points, missing, invalid, skipped, error: error?.message })
    if (error) break
  }
  return results
}

const field = fc.oneof(
  { weight: 3, arbitrary: fc.constantFrom('7', '2.35', '-122.42', '1.234', '1,234', '4,5') },
  fc.constantFrom('', 'NA', 'bus', 'lat', 'lon', 'POINT (1 2)', 'SRID=4326;POINT (3 4)', '"'),
)
const csv = fc
  .tuple(
    fc.constantFrom(',', ',', ';', '\t', ' '),
    fc.array(fc.array(field, { minLength: 1, maxLength: 4 }), { minLength: 1, maxLength: 2 }),
  )
  .map(([delimiter, rows]) => rows.map((row) => row.join(delimiter)).join('\n'))
const coordinate = fc.constantFrom(1, 2.5, '3,5', null, 'far')
const record = fc.oneof(
  fc.record({ id: coordinate, x: coordinate, y: coordinate }, { requiredKeys: [] }),
  fc.record({ lat: coordinate, lon: coordinate, x: coordinate, y: coordinate }),
  fc.record({ lat: coordinate, lon: coordinate }),
  fc.record({ at: fc.record({ x: coordinate, y: coordinate }) }),
  fc.record({ at: fc.constantFrom('POINT (1 2)', 'SRID=4326;POINT (3 4)', 'home', [5, 6]) }),
  fc.array(coordinate, { maxLength: 3 }),
  fc.constant({ type: 'Feature', geometry: { type: 'Point', coordinates: [8, 9] } }),
)
const json = fc.oneof(record, fc.array(record, { maxLength: 2 })).map((v) => JSON.stringify(v))

test.each([
  {},
  { x: 1, y: 2 },
  { x: 'x', y: 'y' },
  { columns: ['at'] },
  { header: 'id,lat,lon' },
  { header: 'name;a;b' },
  { dimensions: 3 },
])('a message means the same alone as after any others, with %j', async (given) => {
  const messages = fc.array(fc.oneof(csv, json), { minLength: 2, maxLength: 8 })
  const onInvalid = fc.constantFrom('skip', 'skip', 'error')
  let points = 0
  const property = fc.asyncProperty(messages, onInvalid, async (values, onInvalid) => {
    const options = { ...given, onInvalid }
    for (const [i, meaning] of (await meanings(values, options)).entries()) {
      expect([meaning]).toEqual(await meanings([values[i]], options))
      points += meaning.points.length
    }
  })
  await fc.assert(property, { numRuns: 200 })
  expect(points).toBeGreaterThan(0)
})

test('an empty field does not shift the columns of its own row or of later ones', async () => {
  const rows = ['a,,2.35,12.5', 'b,37.77,-122.42,12.5']
  const doubt = { points: [], invalid: 1, skipped: expect.stringMatching(/which columns/) }
  expect(await meanings(rows, { onInvalid: 'skip' })).toMatchObject([doubt, doubt])
  expect(await meanings(rows, { header: 'id,lat,lon,speed' })).toMatchObject([
    { points: [], missing: 1 },
    { points: [{ lon: -122.42, lat: 37.77 }] },
  ])
})

test.each([{}, { onInvalid: 'skip' }, { x: 'lon', y: 'lat' }])(
  'a first message without coordinates counts as missing, with %j',
  async (options) => {
    const values = ['{"id":9,"status":"no fix"}', '{"id":9,"lon":1,"lat":2}']
    expect(await meanings(values, options)).toMatchObject([
      { missing: 1, error: undefined },
      { points: [{ lon: 1, lat: 2 }] },
    ])
  },
)

test('a mistyped field, which makes every record count as missing, is warned of once', async () => {
  const results = await meanings(Array(250).fill('{"lon":1,"lat":2}'), { x: 'lno', y: 'lat' })
  const warnings = results.flatMap(({ skipped }) => skipped ?? [])
  expect(warnings).toEqual([expect.stringMatching(/no points so far, but 100 records/)])
})
