import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { Periods } from '../../../lib/api/time/periods.js'
import { MISSING, TimeReader, UNREADABLE } from '../../../lib/api/time/time-reader.js'
import { TimeZone } from '../../../lib/api/time/zone.js'

const HOUR = 3_600_000
const DAY = 24 * HOUR
const read = (value, zone = 'UTC', format) => new TimeReader(new TimeZone(zone), format).read(value)
const iso = (ms) => new Date(ms).toISOString()

test.each([
  '2021-03-20T13:22:00Z',
  '2021-03-20 13:22:00',
  ' 2021-03-20t13:22z ',
  '2021-03-20T15:22:00.000+02:00',
  '2021-03-20 15:22:00+02',
  '2021-03-20T09:52:00-0330',
  '2021-03-20 14:22:00 +0100',
  '2021-03-20 13:22:00 UTC',
  '2021-03-20 13:22:00 +0000 UTC',
  '2021-03-20T14:22+01:00[Europe/Paris]',
  '2021-03-20T13:22:00,0009Z',
  '20210320T132200Z',
  '20210320132200',
  '2021/3/20 13:22',
  '20/03/2021 13:22',
  '20.03.2021, 13.22.00',
  '3/20/21 1:22 PM',
  '3/20/2021, 1:22:00\u202fPM',
  '20-Mar-21 13:22',
  'March 20, 2021 1:22 pm',
  'Sat, 20 Mar 2021 13:22:00 GMT',
  'Sat Mar 20 2021 14:22:00 GMT+0100 (Central European Standard Time)',
  '20/Mar/2021:13:22:00 +0000',
  1616246520,
  '1616246520.0004',
  1616246520000,
  '1616246520000999',
  '1616246520000999999',
  1616246520000000000n,
  new Date(1616246520000),
])('%s is 13:22 UTC on 20 March 2021', (value) => {
  expect(iso(read(value))).toBe('2021-03-20T13:22:00.000Z')
})

test.each([
  ['2021-03-20', undefined, '2021-03-20T00:00:00.000Z'],
  ['20210320', undefined, '2021-03-20T00:00:00.000Z'],
  [20210320, 'iso', '2021-03-20T00:00:00.000Z'],
  ['20210320', 'seconds', '1970-08-22T21:58:40.000Z'],
  [60_000, 'milliseconds', '1970-01-01T00:01:00.000Z'],
  [-1.5, undefined, '1969-12-31T23:59:58.500Z'],
  ['44275.5', 'spreadsheet', '2021-03-20T12:00:00.000Z'],
  ['03/04/2021 12:05 AM', 'month-first', '2021-03-04T00:05:00.000Z'],
  ['03/04/69', 'day-first', '1969-04-03T00:00:00.000Z'],
  ['2016-12-31T23:59:60Z', undefined, '2016-12-31T23:59:59.000Z'],
  ['2020-02-29T24:00:00', undefined, '2020-03-01T00:00:00.000Z'],
])('%s with timeFormat %s is %s', (value, format, expected) => {
  expect(iso(read(value, 'UTC', format))).toBe(expected)
})

test('values that stand for no time are told from those that cannot be read', () => {
  const missing = [
    undefined,
    null,
    '',
    ' NA ',
    'NaT',
    '0000-00-00 00:00:00',
    NaN,
    new Date(NaN),
    1e300,
  ]
  expect(missing.filter((value) => read(value) !== MISSING)).toEqual([])
  const unreadable = ['noon', '13:22', '2021-02-29', '2021-13-01T00:00:00Z', '2021-03-20T25:00:00']
  unreadable.push('2021-03-20T13:22:00 EST', '2021-03-20T13:22:00.Z', '13/13/2021', '1 Foo 2021')
  expect(
    [...unreadable, true, {}].filter((value) => read(value, 'Asia/Tokyo') !== UNREADABLE),
  ).toEqual([])
})

test('ISO 8601 is read as Date reads it, by the fast path and by the general one', () => {
  const date = fc.date({
    min: new Date('0002-01-01'),
    max: new Date('9998-01-01'),
    noInvalidDate: true,
  })
  fc.assert(
    fc.property(date, fc.constantFrom('Z', '+05:45', '-11:00'), (instant, zone) => {
      const text = instant.toISOString().replace('Z', zone)
      expect([read(text), read(` ${text}`)]).toEqual([Date.parse(text), Date.parse(text)])
    }),
    { numRuns: 300 },
  )
})

test('the fast path reads no text otherwise than the general one, which a leading space forces', () => {
  const date = fc.constantFrom(
    '2021-03-20',
    '20/03/2021',
    '4/3/21',
    '2021-02-30',
    '20210320',
    '1-Mar-21',
  )
  const pieces = fc.constantFrom(
    '1',
    '09',
    '24',
    '60',
    ':',
    ':30',
    '.',
    '.5',
    'Z',
    '+02',
    '-',
    ' ',
    ' PM',
  )
  const reader = new TimeReader(new TimeZone('Asia/Tokyo'), 'day-first')
  const clock = fc.constantFrom('T09:05', ' 9:05', ' 24:00', ' 23:59:59', ' 1')
  fc.assert(
    fc.property(date, clock, fc.array(pieces, { maxLength: 3 }), (day, time, rest) => {
      const text = day + time + rest.join('')
      expect(reader.read(text), text).toBe(reader.read(` ${text}`.padStart(40)))
    }),
    { numRuns: 1000 },
  )
})

describe('time zones', () => {
  test('a time without a zone is local, even where the clocks skip or repeat it', () => {
    const inNewYork = (text) => iso(read(text, 'America/New_York'))
    expect(inNewYork('2021-07-01 12:00:00')).toBe('2021-07-01T16:00:00.000Z')
    expect(inNewYork('2021-03-14 02:30:00')).toBe('2021-03-14T07:30:00.000Z')
    expect(inNewYork('2021-11-07 01:30')).toBe('2021-11-07T05:30:00.000Z')
    expect(inNewYork('2021-11-07 02:00')).toBe('2021-11-07T07:00:00.000Z')
    expect(inNewYork('2021-07-01T12:00:00Z')).toBe('2021-07-01T12:00:00.000Z')
    expect(iso(read('2021-07-01', '+05:30'))).toBe('2021-06-30T18:30:00.000Z')
  })

  // São Paulo changed its clocks at midnight, Lord Howe by half an hour, and Samoa skipped a day.
  test.each([
    ['Europe/London', 2021, [23, 24, 25]],
    ['America/Sao_Paulo', 2017, [23, 24, 25]],
    ['Australia/Lord_Howe', 2021, [23.5, 24, 24.5]],
    ['Pacific/Apia', 2011, [23, 24, 25]],
  ])('days in %s start when its date changes, all through %i', (timeZone, year, hours) => {
    const periods = new Periods({ period: DAY, slide: DAY, calendar: true, timeZone })
    const { format } = new Intl.DateTimeFormat('en-CA', { timeZone })
    const lengths = new Set()
    for (let time = Date.UTC(year, 0, 1); time < Date.UTC(year + 1, 0, 3); time += 22 * HOUR) {
      const day = periods.sliceAt(time)
      const [start, end] = [periods.startOf(day), periods.endOf(day)]
      const isSameDate = [start - 1, start, end - 1, end].map((at) => format(at) === format(time))
      expect(isSameDate).toEqual([false, true, true, false])
      lengths.add((end - start) / HOUR)
    }
    expect([...lengths].sort()).toEqual(hours)
  })
})
