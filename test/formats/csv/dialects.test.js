import fc from 'fast-check'
import { expect, test } from 'vitest'
import { read } from '../read.js'

/** Text that a careless reader would split, or take for numbers or names. */
const label = fc.constantFrom('a', 'Main St 5', 'b, c', 'd;e', 'f|g', '5" pipe', 'h\ni', 'North')
const coordinate = fc.integer({ min: -89e6, max: 89e6 }).map((value) => value / 1e6)

const table = fc.record({
  delimiter: fc.constantFrom(',', ';', '\t', '|', ' '),
  mark: fc.constantFrom('.', ','),
  places: fc.constantFrom(0, 1, 3, 6),
  newline: fc.constantFrom('\n', '\r\n', '\r'),
  title: fc.constantFrom([], ['My survey'], ['# made by us, today'], ['Points; final', '']),
  names: fc.constantFrom(['x', 'y'], ['lon', 'lat'], ['u', 'v'], undefined),
  labelAt: fc.constantFrom(0, 1, 2, undefined),
  rows: fc.array(fc.tuple(coordinate, coordinate, label), { minLength: 1, maxLength: 5 }),
  gapAt: fc.nat(8),
})

function write({ delimiter, mark, places, newline, title, names, labelAt, rows, gapAt }) {
  const quote = (field) =>
    field.includes(delimiter) || field.includes('\n') || (field === '' && delimiter === ' ')
      ? `"${field.replaceAll('"', '""')}"`
      : field
  const line = (pair, text) =>
    (labelAt === undefined ? pair : pair.toSpliced(labelAt, 0, text)).map(quote).join(delimiter)
  const spell = (value) => value.toFixed(places).replace('.', mark)
  const lines = rows.map(([x, y, text]) => line([spell(x), spell(y)], text))
  if (gapAt <= lines.length) lines.splice(gapAt, 0, line(['', spell(7.25)], 'a'))
  return [...title, ...(names ? [line(names, 'name')] : []), ...lines].join(newline)
}

test('a table in any dialect is read rightly or refused, never misread', async () => {
  const runs = 3000
  let refused = 0
  const right = fc.asyncProperty(table, async (form) => {
    const { coords, missing, error } = await read(write(form))
    if (error) {
      refused++
      expect(error.code).toBe('UDC_AMBIGUOUS_INPUT')
      return
    }
    expect(coords).toEqual(
      form.rows.flatMap(([x, y]) => [x, y].map((v) => +v.toFixed(form.places))),
    )
    expect(missing).toBe(form.gapAt <= form.rows.length ? 1 : 0)
  })
  await fc.assert(right, { numRuns: runs })
  expect(refused / runs).toBeLessThan(0.15)
})
