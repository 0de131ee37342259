import { expect, test } from 'vitest'
import { workbookOf } from '../../support/formats.js'
import { errorOf, pointsOf, read } from '../read.js'

const table = (...rows) => [['lon', 'lat'], ...rows]

test('a sheet is read as a table of text is, below its title and beside its notes', async () => {
  const rows = [
    ['Stations, 2024'],
    [],
    [null, 'name', 'Latitude\n(deg)', 'Longitude\n(deg)'],
    [null, 'a, "b"\nc', 48.125, 1.234],
    [null, 'no place'],
    [],
    [null, 'text', '33.5S', '7,25', null, 'checked'],
    [null, 'formula', { xml: '><f>1+1</f><v>2</v>' }, { xml: 't="inlineStr"><is><t>3</t></is>' }],
  ]
  expect(await read(workbookOf({ A: rows }))).toMatchObject({
    coords: [1.234, 48.125, 7.25, -33.5, 3, 2],
    missing: 1,
    error: undefined,
  })
})

test('a sheet without a header is read from its first row', async () => {
  const rows = [[], [1.234, 5.678], [3, 4]]
  expect((await read(workbookOf({ A: rows }))).coords).toEqual([1.234, 5.678, 3, 4])
})

test('an error names the sheet and the row', async () => {
  const rows = table(...Array(400).fill([1, 2]), [], [3, 'north'])
  const { coords, error } = await read(workbookOf({ Stops: rows }), { file: 'a.xlsx' })
  expect(error.message).toMatch(/^a.xlsx, sheet "Stops", row 403, column "lat": "north"/)
  expect(coords).toHaveLength(800)
})

test('the only visible sheet that names its coordinates is taken', async () => {
  const totals = [
    ['year', 'count'],
    [2020, 5],
    [2021, 6],
  ]
  const sheets = { Notes: [['Hello']], Empty: [], Totals: totals, '.Old': table([8, 9]) }
  const workbook = workbookOf({ ...sheets, Stops: table([1, 2]) })
  expect(await pointsOf(workbook)).toEqual([{ lon: 1, lat: 2 }])
  expect(await pointsOf(workbook, { sheet: '.Old' })).toEqual([{ lon: 8, lat: 9 }])
  expect(await errorOf(workbook, { sheet: 'Notes' })).toMatchObject({ code: 'UDC_NO_POINTS' })
})

test('among several sheets with points, the option chooses', async () => {
  const workbook = workbookOf({ North: table([1, 2]), South: table([3, 4]) })
  expect(await errorOf(workbook)).toMatchObject({ option: 'sheet', value: ['North', 'South'] })
  for (const sheet of ['South', 'south', 1, '1']) {
    expect(await pointsOf(workbook, { sheet })).toEqual([{ lon: 3, lat: 4 }])
  }
  expect((await errorOf(workbook, { sheet: 'East' })).message).toMatch(/"North", "South"/)
})

test('kept cells have their types, and dates are text', async () => {
  const styled = (style, value) => ({ xml: `s="${style}"><v>${value}</v>` })
  const rich = '<r><t>a_x000D_</t></r><r><t>b</t></r><rPh><t>sound</t></rPh>'
  const cells = {
    code: ['007', '007'],
    beds: [12, 12],
    none: [null, null],
    open: [{ xml: 't="b"><v>1</v>' }, true],
    rich: [{ xml: `t="inlineStr"><is>${rich}</is>` }, 'a\rb'],
    day: [styled(1, 45413), '2024-05-01'],
    time: [styled(2, 45413.4375), '2024-05-01T10:30:00'],
    clock: [styled(2, 0.75), '18:00:00'],
    days: [styled(3, 2.5), 2.5],
  }
  const written = Object.values(cells).map(([cell]) => cell)
  const expected = Object.entries(cells).map(([name, [, value]]) => [name, value])
  const rows = [
    ['x', 'y', ...Object.keys(cells)],
    [1, 2, ...written],
  ]
  expect(await pointsOf(workbookOf({ A: rows }), { keep: true })).toEqual([
    { x: 1, y: 2, ...Object.fromEntries(expected) },
  ])
})

test.each([
  ['xl/sharedStrings.xml', '<!DOCTYPE sst [<!ENTITY e "x">]><sst/>', /declares entities/],
  ['xl/sharedStrings.xml', '<sst/>', /"A1" refers to no string/],
  ['xl/worksheets/sheet0.xml', '<row><c r="ZZZZZZ1"><v>1</v></c></row>', /outside the sheet/],
  ['xl/worksheets/sheet0.xml', Buffer.alloc(17 * 2 ** 20, '<row/>'), /zip bomb/],
])('a bad part is refused: %#', async (path, content, message) => {
  const workbook = workbookOf({ A: table([1, 2]) }, { [path]: content })
  expect((await errorOf(workbook)).message).toMatch(message)
})
