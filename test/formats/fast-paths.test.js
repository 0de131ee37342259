import fc from 'fast-check'
import { expect, test } from 'vitest'
import { RecordReader } from '../../lib/formats/index.js'
import { read } from './read.js'

const digits = (minLength, maxLength) =>
  fc.string({ unit: fc.constantFrom(...'0123456789'), minLength, maxLength, size: 'max' })
const optional = (text) => fc.oneof(fc.constant(''), text)
const spelled = fc
  .tuple(
    fc.constantFrom('', '-'),
    fc.oneof(digits(1, 4), digits(1, 24)).map((text) => text.replace(/^0+(?=.)/, '')),
    optional(digits(1, 26).map((text) => `.${text}`)),
    optional(fc.integer({ min: -40, max: 40 }).map((power) => `e${power}`)),
  )
  .map((parts) => parts.join(''))
const printed = fc
  .tuple(fc.integer(), fc.integer({ min: 1 }), fc.integer({ min: 1, max: 21 }))
  .map(([a, b, precision]) => (a / b).toPrecision(precision))
/** Exactly between two doubles, or one last digit to either side: where rounding goes wrong. */
const halfway = fc
  .tuple(fc.bigInt(2n ** 52n, 2n ** 53n - 1n), fc.integer({ min: 1, max: 4 }), fc.bigInt(-1n, 1n))
  .map(([mantissa, places, nudge]) => {
    const text = String((2n * mantissa + 1n) * 5n ** BigInt(places) + nudge)
    return `${text.slice(0, -places)}.${text.slice(-places)}`
  })
const extreme = fc.double({ noNaN: true, noDefaultInfinity: true }).map(String)
const number = fc.oneof(spelled, printed, halfway, extreme, fc.constantFrom('-0', '-0.0', '0'))

test.each([
  ['pairs', 'x,y\n', (x, y) => `${x},${y}\n`],
  ['swapped pairs with CRLF', 'y\tx\r\n', (x, y) => `${y}\t${x}\r\n`],
  ['decimal commas', 'x;y\n', (x, y) => `${x};${y}\n`.replaceAll('.', ',')],
  ['wide rows', 'n,x,y,m\n', (x, y) => `"a, b",${x},"${y}",c\n`],
  ['WKT', 'n,g\n', (x, y) => `a,POINT (${x} ${y})\n`],
  ['NDJSON', '', (x, y) => `{"x":${x},"y":"${y}"}\n`],
])('every number in %s equals Number() of its text, bit for bit', async (_, header, row) => {
  const pairs = fc.array(fc.tuple(number, number), { minLength: 100, maxLength: 100 })
  const exact = fc.asyncProperty(pairs, async (rows) => {
    const { coords, error } = await read(header + rows.map((pair) => row(...pair)).join(''))
    expect(error).toBeUndefined()
    expect(coords).toEqual(rows.flat().map(Number))
  })
  await fc.assert(exact, { numRuns: 60 })
})

/** Damages a line, so that it is nearly one that a fast path takes. */
function near(line, alphabet) {
  const edit = fc.tuple(fc.nat(line.length), fc.nat(2), fc.constantFrom('', ...alphabet))
  const apply = (text, [at, drop, add]) => text.slice(0, at) + add + text.slice(at + drop)
  return fc.array(edit, { maxLength: 3 }).map((edits) => edits.reduce(apply, line))
}

// A RecordReader has no fast path, so it shows what the rules alone say.
test.each([
  ['x,y', '-12.5,3456.789012345'],
  ['y;x', '1,5;-2e3'],
  ['n,x,m,y', '"a ""b""",1.5,c d,"2"'],
  ['n x y m', 'a  1.5 2 "b c"'],
  // A file finds this column in its first row, but a RecordReader learns nothing between rows.
  ['n\tg', 'a\tPOINT (1.5 2)', ['g']],
])('rows near those of %j are read as the rules say', async (header, line, columns) => {
  const options = { onInvalid: 'skip' }
  const agrees = fc.asyncProperty(near(line, ',; \t".-+e0#é\0'), async (row) => {
    const file = await read(`${header}\n${line}\n${row}\n`, options)
    const rules = new RecordReader({ ...options, header, columns })
    const coords = [line, row].flatMap((text) => [...rules.csv(text).coords])
    expect(file.coords).toEqual(coords)
    if (!file.error) expect([file.missing, file.invalid]).toEqual([rules.missing, rules.invalid])
  })
  await fc.assert(agrees, { numRuns: 500 })
})

test.each([
  '{"id":"a\\n\\u00e9","ok":true,"x":-1.5,"y":20,"n":[0,null,false]}',
  '{"type":"Feature","geometry":{"type":"Point","coordinates":[1.5,2,3]}}',
  '[10.5, "2"]',
])('lines near %s are read as they are without a template', async (line) => {
  const options = { onInvalid: 'skip' }
  const agrees = fc.asyncProperty(near(line, '{}[]:,"\\ \t.-+e01xn'), async (row) => {
    // A line that ends in a space is never taken as a template.
    const plain = await read(`${line} \n${row}\n`, options)
    expect(await read(`${line}\n${row}\n`, options)).toEqual(plain)
  })
  await fc.assert(agrees, { numRuns: 600 })
})
