import { readFileSync } from 'node:fs'
import { describe, expect, test } from 'vitest'
import { cover } from '../../../lib/core.js'
import { createSketch, loadSketch } from '../../../lib/index.js'
import { decodeSnapshot, encodeSnapshot } from '../../../lib/snapshot/envelope.js'
import { GROUPED_FIXTURES } from '../../fixtures/groups.js'
import { randomFrom } from '../../support/inputs.js'
import { batchOf, hex, sketchOf } from './support.js'

const daily = { time: 'at', period: '1d' }
const at = (...times) => times.map((at, i) => ({ x: 10 * i, y: 0, at }))
const summary = async (sketch, field) =>
  (await sketch.estimates()).map((estimate) => [estimate[field], estimate.upper])
const failure = (fields) => expect.objectContaining(fields)

describe('keys', () => {
  test('are text, in a fixed order, and a missing one is in no group', async () => {
    const ids = ['b', 10, '10', 9n, '007', '', '__proto__', true, null, undefined, NaN, [1, 2]]
    const records = ids.map((id, i) => ({ x: 10 * i, y: 0, id }))
    expect(await summary(sketchOf(records, { by: 'id' }), 'key')).toEqual([
      ['9', 1],
      ['10', 2],
      ['', 1],
      ['007', 1],
      ['[1,2]', 1],
      ['__proto__', 1],
      ['b', 1],
      ['true', 1],
    ])
  })

  test('that are bytes do not collide', async () => {
    const ids = [Buffer.from('é'), Uint8Array.of(0xfe), Uint8Array.of(0xff), Uint8Array.of(0, 1)]
    const sketch = sketchOf(
      ids.map((id) => ({ x: 0, y: 0, id })),
      { by: 'id' },
    )
    expect((await sketch.estimates()).map(({ key }) => key)).toEqual([
      '0x0001',
      '0xfe',
      '0xff',
      'é',
    ])
  })

  test('are found by a dotted path or in another case, but not among inherited names', async () => {
    const record = { x: 0, y: 0, Bus: { id: 4 } }
    expect(await summary(sketchOf([record], { by: 'bus.id' }), 'key')).toEqual([['4', 1]])
    await expect(sketchOf([record], { by: 'constructor' }).estimates()).rejects.toMatchObject({
      code: 'UDC_NO_POINTS',
      option: 'by',
    })
  })

  test('cannot come from a batch without columns', () => {
    const add = () => createSketch({ by: 'id' }).add({ coords: Float64Array.of(0, 0) })
    expect(add).toThrow('parse({ keep: ["id"] })')
  })
})

test('a list of radii alone has estimates even of no points, each labelled as it was given', async () => {
  const sketch = loadSketch(createSketch({ radius: ['2 km', '1mi'] }).toBytes())
  expect(await summary(sketch, 'radius')).toEqual([
    ['2 km', 0],
    ['1mi', 0],
  ])
  await expect(sketch.estimate()).rejects.toThrow('call estimates()')
  expect(await createSketch().estimates()).toEqual([await createSketch().estimate()])
})

describe('dates that may be day first or month first', () => {
  const doubtful = ['03/04/2021', '05/05/2021', '04/03/2021 10:00', '03/04/2021']

  test.each([
    ['13/04/2021', 'day-first'],
    ['04/13/2021', 'month-first'],
  ])('are settled by %s, wherever it comes', (settling, timeFormat) => {
    const records = at(...doubtful, settling)
    const options = { ...daily, retain: '30d' }
    const expected = hex(sketchOf(records, { ...options, timeFormat }))
    for (let place = 0; place < records.length; place++) {
      const moved = records.slice(0, -1).toSpliced(place, 0, records.at(-1))
      expect(hex(sketchOf(moved, options))).toBe(expected)
      expect(hex(createSketch(options).add(batchOf(moved)))).toBe(expected)
    }
  })

  test('are refused if nothing settles them, and more records may still do so', async () => {
    const sketch = sketchOf(at(...doubtful), daily)
    const refusal = { code: 'UDC_AMBIGUOUS_INPUT', option: 'timeFormat', value: '03/04/2021' }
    await expect(sketch.estimates()).rejects.toMatchObject(refusal)
    expect(() => sketch.toBytes()).toThrow(failure(refusal))
    sketch.merge(sketchOf(at('2020-01-01'), daily)).add(at('12/31/2021')[0])
    expect((await summary(sketch, 'start')).map(([start]) => start.slice(0, 10))).toEqual([
      '2020-01-01',
      '2021-03-04',
      '2021-04-03',
      '2021-05-05',
      '2021-12-31',
    ])
  })

  test('must all have one order, and a refused batch settles nothing', () => {
    const sketch = createSketch({ ...daily, onInvalid: 'skip' })
    expect(() => sketch.add(batchOf(at('13/04/2021', '04/13/2021')))).toThrow(
      /^record 2: "04\/13\/2021" in "at" is not day-first, as earlier dates are/,
    )
    expect(hex(sketch.add(at('04/13/2021')[0]))).toBe(hex(sketchOf(at('2021-04-13'), daily)))
  })
})

test('an unreadable time is an error that changes nothing, or else is skipped', () => {
  const batch = batchOf(at('2021-01-01', 'noon'))
  const sketch = createSketch(daily)
  expect(() => sketch.add(batch)).toThrow(failure({ code: 'UDC_INVALID_POINT', record: 2 }))
  expect(hex(sketch)).toBe(hex(createSketch(daily)))
  expect(hex(createSketch({ ...daily, onInvalid: 'skip' }).add(batch))).toBe(
    hex(sketchOf(at('2021-01-01'), daily)),
  )
})

describe('maxTotalBytes', () => {
  const options = { by: 'id', maxTotalBytes: '64KiB' }

  test('stops the sketch, says why, and leaves a good snapshot', async () => {
    const records = Array.from({ length: 1000 }, (_, id) => ({ x: id, y: 0, id }))
    const sketch = createSketch(options)
    let taken = 0
    expect(() => records.forEach((record) => (taken++, sketch.add(record)))).toThrow(
      /^after (\d+) records, \1 groups need more than maxTotalBytes \(64 KiB\): raise maxTotalBytes/,
    )
    expect(() => sketch.add(records.at(-1))).toThrow(failure({ code: 'UDC_STATE_TOO_LARGE' }))
    expect(hex(sketch)).toBe(hex(sketchOf(records.slice(0, taken), { by: 'id' })))
    expect(await loadSketch(sketch.toBytes(), options).estimates()).toHaveLength(taken)
  })

  test('is not reached by duplicates', async () => {
    const records = Array.from({ length: 8000 }, (_, i) => ({ x: 0, y: 0, id: i % 150 }))
    expect(await sketchOf(records, options).estimates()).toHaveLength(150)
  })
})

test.each([
  [{ period: '1h' }, 'period'],
  [{ time: 't' }, 'time'],
  [{ by: '' }, 'by'],
  [{ time: 't', period: '60' }, 'period'],
  [{ time: 't', period: '1M' }, 'period'],
  [{ time: 't', period: 0 }, 'period'],
  [{ time: 't', period: '1h', slide: '2h' }, 'slide'],
  [{ time: 't', period: '1d', slide: '1s' }, 'slide'],
  [{ time: 't', period: '1h', grace: '2h', retain: '1h' }, 'retain'],
  [{ time: 't', period: '1h', timeZone: 'Mars/Olympus' }, 'timeZone'],
  [{ time: 't', period: '1h', timeFormat: '%d/%m' }, 'timeFormat'],
  [{ radius: [] }, 'radius'],
  [{ radius: [1, '1km'] }, 'radius'],
  [{ radius: ['1km', '1000m'] }, 'radius'],
  [{ by: 'id', algorithm: 'two-pass', metric: 'linf' }, 'algorithm'],
  [{ maxTotalBytes: 'lots' }, 'maxTotalBytes'],
])('%j is refused', (options, option) => {
  expect(() => createSketch(options)).toThrow(failure({ code: 'UDC_INVALID_OPTION', option }))
})

test('sketches merge only if their groups mean the same', async () => {
  const merging = (a, b) => () => createSketch(a).merge(createSketch(b))
  const refusal = (option) => failure({ code: 'UDC_INCOMPATIBLE_SKETCH', option })
  expect(merging({ by: 'id' }, {})).toThrow(refusal('by'))
  expect(merging({}, { by: 'id' })).toThrow(failure({ code: 'UDC_INCOMPATIBLE_SKETCH' }))
  expect(merging({ radius: [1, 2] }, { radius: [2, 1] })).toThrow(refusal('radius'))
  expect(merging(daily, { ...daily, period: '24h' })).not.toThrow()
  const paris = { ...daily, timeZone: 'Europe/Paris' }
  expect(merging(paris, { ...paris, period: '24h' })).toThrow(refusal('period'))
  expect(() => loadSketch(createSketch().toBytes(), { by: 'id' })).toThrow(refusal('by'))
  await expect(cover([], { by: 'id' })).rejects.toMatchObject({ option: 'by' })
})

describe.each(GROUPED_FIXTURES)('the stored snapshot $name', ({ name, options, records }) => {
  const stored = readFileSync(new URL(`../../fixtures/format-2/${name}.udc`, import.meta.url))

  test('still means the same', async () => {
    const fresh = sketchOf(records(), options)
    expect(hex(fresh) === stored.toString('hex')).toBe(true)
    const estimates = await loadSketch(stored).estimates({ effort: 'fast' })
    expect(estimates).not.toHaveLength(0)
    for (const { key, start, end, lower, upper } of estimates) {
      const inPeriod = ({ at }) =>
        !start || (new Date(at) >= new Date(start) && new Date(at) < new Date(end))
      const members = records().filter(
        (record) => (key ?? record.id) === record.id && inPeriod(record),
      )
      const optimum = new Set(members.map(({ cluster }) => cluster)).size
      expect([lower <= optimum, optimum <= upper]).toEqual([true, true])
    }
  })

  test('is refused or works when it is edited and given a new checksum', () => {
    const { options: saved, state } = decodeSnapshot(stored)
    const original = state.bytes(state.remaining)
    const random = randomFrom(2)
    for (let round = 0; round < 40_000 / (500 + original.length); round++) {
      const edited = Uint8Array.from(original)
      edited[Math.floor(random() * Math.min(150, edited.length))] = 256 * random()
      let sketch
      try {
        sketch = loadSketch(encodeSnapshot(2, saved, edited))
      } catch (error) {
        expect(error.code).toBe('UDC_INVALID_SNAPSHOT')
        continue
      }
      expect(hex(loadSketch(sketch.toBytes())) === hex(sketch)).toBe(true)
    }
  })
})
