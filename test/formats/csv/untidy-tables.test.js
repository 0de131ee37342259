// Random tables with random headings and untidiness. Each must be read rightly or refused with a
// cause. A guess at the order of longitude and latitude counts as right only if it is announced.
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { UdcError } from '../../../lib/errors.js'
import { read } from '../read.js'
import { sphere } from '../untidy-forms.js'

const fixed = (value) => value.toFixed(5)
const unsigned = (value) => fixed(Math.abs(value))
const side = (value, letters) => letters[value < 0 ? 1 : 0]

function sexagesimal(value, letters) {
  const seconds = Math.round(Math.abs(value) * 3600e3) / 1e3
  const parts = [
    Math.floor(seconds / 3600),
    Math.floor(seconds / 60) % 60,
    (seconds % 60).toFixed(3),
  ]
  return `${parts[0]}°${parts[1]}'${parts[2]}"${side(value, letters)}`
}

function hexWkb(lon, lat) {
  const bytes = Buffer.from(`0101000000${'0'.repeat(32)}`, 'hex')
  bytes.writeDoubleLE(lon, 5)
  bytes.writeDoubleLE(lat, 13)
  return bytes.toString('hex').toUpperCase()
}

const named = (lat, lon, spell = fixed) => [
  [[lat, (p) => spell(p.lat, 'NS')]],
  [[lon, (p) => spell(p.lon, 'EW')]],
]
const whole = (name, spell) => [[[name, spell]]]

/** The ways to write a point. Each is a list of groups of columns, and a group stays together. */
const coordinates = fc.constantFrom(
  named('lat', 'lon'),
  named('Latitude (°N)', 'Longitude (°E)'),
  named('INTPTLAT', 'INTPTLONG'),
  named('stop_lat', 'stop_lng'),
  named('Y', 'X'),
  named('N', 'E'),
  named('u', 'v'),
  named('Breite', 'Länge', sexagesimal),
  named('first', 'second', (value, letters) => unsigned(value) + side(value, letters)),
  named('latitudeE7', 'longitudeE7', (value) => String(Math.round(value * 1e7))),
  [
    [
      ['lat', (p) => unsigned(p.lat)],
      ['NS', (p) => side(p.lat, 'NS')],
    ],
    [
      ['lon', (p) => unsigned(p.lon)],
      ['EW', (p) => side(p.lon, 'EW')],
    ],
  ],
  whole('Location', (p) => `(${fixed(p.lat)}, ${fixed(p.lon)})`),
  whole('geo_point_2d', (p) => `${fixed(p.lat)},${fixed(p.lon)}`),
  whole('coordinates', (p) => `[${fixed(p.lon)}, ${fixed(p.lat)}]`),
  whole('shape', (p) => JSON.stringify({ type: 'Point', coordinates: [p.lon, p.lat] })),
  whole('WKT', (p) => `POINT (${fixed(p.lon)} ${fixed(p.lat)})`),
  whole('the_geom', (p) => hexWkb(p.lon, p.lat)),
)

const others = fc.subarray([
  [['id', (_, row) => String(row + 1)]],
  [['ward', (_, row) => String(3 + (row % 2))]],
  [['population', (_, row) => String(40 + 7 * row)]],
  [['elevation', (_, row) => `${row}.5`]],
  [['name', (p) => p.name]],
  [['note', (p) => p.note]],
  [['direction', (_, row) => 'SW'[row % 2]]],
  [
    ['easting', (_, row) => `69${row}000`],
    ['northing', (_, row) => `533${row}000`],
  ],
])

const degrees = (most) => fc.integer({ min: -most * 1e5, max: most * 1e5 }).map((v) => v / 1e5)
const text = fc.constantFrom(
  'Alpha',
  'Main St 5',
  'North',
  '',
  'Mill Road, north',
  '12" pipe',
  '"Long',
)
const table = fc.record({
  coordinates,
  others,
  order: fc.array(fc.nat(100), { minLength: 12, maxLength: 12 }),
  points: fc.array(fc.record({ lon: degrees(179), lat: degrees(89), name: text, note: text }), {
    minLength: 3,
    maxLength: 7,
  }),
  delimiter: fc.constantFrom(',', ';', '\t', '|'),
  newline: fc.constantFrom('\n', '\r\n'),
  /** Whether text is written without regard to its quotes. */
  rawQuotes: fc.boolean(),
  title: fc.constantFrom([], [], ['My survey'], ['# made by us, today'], ['Survey', 'WGS 84', '']),
  flaw: fc.constantFrom('none', 'none', 'rule', 'EOF', 'row names', 'trailing', 'bare delimiter'),
})

function write({ coordinates, others, order, points, delimiter, newline, rawQuotes, title, flaw }) {
  const columns = [...coordinates, ...others]
    .map((group, index) => ({ group, rank: order[index] }))
    .sort((a, b) => a.rank - b.rank)
    .flatMap(({ group }) => group)
  const quote = (field) =>
    field.includes(delimiter) || (field[0] === '"' && !rawQuotes)
      ? `"${field.replaceAll('"', '""')}"`
      : field
  const header = columns.map(([name]) => name)
  const rows = points.map((point, row) => columns.map(([, spell]) => quote(spell(point, row))))
  if (flaw === 'row names') rows.forEach((fields, row) => fields.unshift(row + 1))
  if (flaw === 'trailing') rows.forEach((fields) => fields.push(''))
  if (flaw === 'bare delimiter' && header.includes('name')) {
    rows[1][header.indexOf('name')] = `Mill Road${delimiter} north`
  }
  if (flaw === 'rule') rows.unshift(header.map(() => '----'))
  if (flaw === 'EOF') rows.push(['EOF'])
  return [...title, ...[header, ...rows].map((fields) => fields.join(delimiter))].join(newline)
}

/** Only these tables leave a reader in doubt. Any other has to be read. */
function mayBeRefused({ coordinates, others, points, delimiter, rawQuotes, flaw }) {
  const names = [...coordinates, ...others].flat().map(([name]) => name)
  const hasQuote = points.some(({ name, note }) => name[0] === '"' || note[0] === '"')
  const unnamed = names.includes('u') || names.includes('N')
  if (rawQuotes && hasQuote && delimiter !== '\t') return true
  if (flaw === 'bare delimiter' && names.includes('name')) return true
  // Row names cannot be told from a last column without a heading, if numbers fit both ways.
  const fitsBothWays = names.includes('elevation') || names.includes('easting')
  if (flaw === 'row names' && fitsBothWays) return true
  // A bare pair with nothing but empty cells beside it looks like two columns.
  const isBare = points.every(({ name, note }) => name === '' || note === '')
  if (names.includes('geo_point_2d') && isBare) return true
  // A lone column of GeoJSON is NDJSON, which has no closing line.
  if (names.join() === 'shape' && flaw === 'EOF') return true
  return unnamed && (others.length > 0 || flaw === 'row names')
}

test('an untidy table is read rightly or refused with a cause', async () => {
  const runs = Number(process.env.FUZZ_RUNS ?? 1500)
  const holds = fc.asyncProperty(table, async (form) => {
    const input = write(form)
    const { coords, missing, layout, error } = await read(input, sphere)
    if (error) {
      expect(mayBeRefused(form), `${error.message}\n${input}`).toBe(true)
      expect(error, input).toBeInstanceOf(UdcError)
      expect(error.message, input).toMatch(/^line \d+|--[a-z]/)
      return
    }
    const matches = (expected) =>
      coords.length === expected.length && coords.every((v, i) => Math.abs(v - expected[i]) < 1e-6)
    const right = matches(form.points.flatMap(({ lon, lat }) => [lon, lat]))
    const swapped = matches(form.points.flatMap(({ lon, lat }) => [lat, lon]))
    expect(right || (swapped && layout.warning !== undefined), input).toBe(true)
    expect(missing, input).toBe(0)
  })
  await fc.assert(holds, { numRuns: runs })
})
