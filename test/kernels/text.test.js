// The kernels for tables and for JSON on their own, against the rules that they stand in for.

import fc from 'fast-check'
import { expect, test, vi } from 'vitest'
import { splitRow } from '../../lib/formats/csv/fields.js'
import { loadKernels } from '../../lib/kernels/kernels.js'
import { read } from '../formats/read.js'
import { times } from '../support/inputs.js'
import { scanWith } from './support.js'

const text = (characters, maxLength) =>
  fc.string({ unit: fc.constantFrom(...characters), maxLength, size: 'max' })
const number = fc.integer().map((value) => String(value / 1000))
const quoted = (field) => `"${field.replaceAll('"', '""')}"`

const tables = fc.integer({ min: 2, max: 6 }).chain((width) =>
  fc.record({
    width: fc.constant(width),
    axes: fc.shuffledSubarray(times(width, Number), { minLength: 2, maxLength: 2 }),
    ending: fc.constantFrom('\n', '\r\n'),
    rows: fc.array(
      fc.record({
        numbers: fc.array(fc.oneof(number, number.map(quoted)), { minLength: 2, maxLength: 2 }),
        others: fc.array(fc.oneof(text('ab 1.', 70), text('a,"', 70).map(quoted)), {
          minLength: width,
          maxLength: width,
        }),
      }),
      { minLength: 1, maxLength: 12 },
    ),
  }),
)

function textOf({ axes, ending, rows }) {
  const lineOf = ({ numbers, others }) =>
    others.map((other, field) => numbers[axes.indexOf(field)] ?? other).join() + ending
  return rows.map(lineOf).join('')
}

function scanTable(content, { width, axes }, quoting = true) {
  return scanWith(content, content.length, (kernels, length) =>
    kernels.scanTable(length, width, ...axes, 44, 46, quoting),
  )
}

/** The coordinates by the general rules, of rows that must each be one line of the full width. */
function byTheRules(content, { width, axes }, quoting = true) {
  const bytes = Buffer.from(content)
  const coords = []
  for (let at = 0; at < bytes.length;) {
    const { fields, lines, next } = splitRow(bytes, at, bytes.length, 44, quoting)
    expect([fields.length, lines]).toEqual([width, 1])
    coords.push(...axes.map((field) => Number(fields[field] || NaN)))
    at = next
  }
  return coords
}

test('it takes every row of a regular table, with quotes at any place in a vector', () => {
  fc.assert(
    fc.property(tables, (table) => {
      const content = textOf(table)
      const coords = byTheRules(content, table)
      expect(scanTable(content, table)).toEqual({ stop: content.length, coords })
    }),
    { numRuns: 500 },
  )
})

test('of a damaged table it takes only whole rows that the rules read in the same way', () => {
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(1), text('",\n\r\t -.5', 2)), { maxLength: 4 })
  let stoppedEarly = 0
  fc.assert(
    fc.property(tables, edits, fc.boolean(), (table, changes, quoting) => {
      const content = changes.reduce((all, [place, removed, added]) => {
        const at = place % all.length
        return all.slice(0, at) + added + all.slice(at + removed)
      }, textOf(table))
      const { stop, coords } = scanTable(content, table, quoting)
      stoppedEarly += stop > 0 && stop < content.length
      expect(coords).toEqual(byTheRules(content.slice(0, stop), table, quoting))
    }),
    { numRuns: 3000 },
  )
  expect(stoppedEarly).toBeGreaterThan(100)
})

test('two short rows do not pass for one, and empty rows do not overrun the memory', () => {
  const table = { width: 4, axes: [0, 3] }
  expect(scanTable('1,2,3,4\n5,6\n7,8\n1,2,3,4\n', table)).toEqual({ stop: 8, coords: [1, 4] })
  const pairs = { width: 2, axes: [0, 1] }
  const full = '1,2\n'.repeat(5000)
  expect(scanTable(full + ',\n'.repeat(20_000), pairs).stop).toBe(full.length)
  expect(scanTable(full, pairs).coords).toHaveLength(10_000)
})

test('a reader leaves nearly all lines of steady JSON to the kernel', async () => {
  const records = times(3000, (i) => ({
    'an identifier with a long name': i,
    note: 'x'.repeat(i % 40),
    speed: [null, true, false, -0.5, 12][i % 5],
    position: { x: i / 8, y: String(-i / 3) },
  }))
  const scanTemplate = vi.spyOn(loadKernels(), 'scanTemplate')
  const { coords } = await read(records.map((record) => `${JSON.stringify(record)}\n`).join(''))
  expect(coords).toEqual(records.flatMap(({ position }) => [position.x, Number(position.y)]))
  const taken = scanTemplate.mock.results.reduce((sum, { value }) => sum + value, 0)
  expect(taken).toBeGreaterThan(0.95 * records.length)
})
