import { once } from 'node:events'
import { Readable, Transform, Writable } from 'node:stream'
import { pipeline } from 'node:stream/promises'
import { setTimeout as sleep } from 'node:timers/promises'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { graphEstimator, parse, udcEstimator } from '../../../lib/index.js'
import { batchOf, iso, MINUTE, run, START } from '../../api/groups/support.js'

/** Records at these minutes, each of which needs a disc of its own. */
const atMinutes = (minutes, id = 'a') =>
  minutes.map((minute, i) => ({ x: 10 * i, y: 0, id, at: START + minute * MINUTE }))
const minuteOf = ({ start }) => (Date.parse(start) - START) / MINUTE
const write = (stream, input) => new Promise((resolve) => stream.write(input, resolve))
const closing = { time: 'at', period: '10m', grace: '2m' }

function listen(options) {
  const estimator = udcEstimator(options)
  const heard = []
  estimator.on('estimate', (estimate) => heard.push(estimate)).on('warning', () => {})
  return { estimator, heard }
}

describe('grace', () => {
  test('closes a period at its end plus the grace, and counts what comes later', async () => {
    const { estimator, heard } = listen(closing)
    const warnings = []
    estimator.on('warning', ({ code }) => warnings.push(code))
    const records = atMinutes([0, 9, 11.99, 5, 12, 9.99, 10])
    for (const record of records.slice(0, 4)) await write(estimator, record)
    expect(heard).toEqual([])
    await write(estimator, records[4])
    expect(heard).toMatchObject([{ start: iso(START), upper: 3, points: 3, final: true }])
    for (const record of records.slice(5)) await write(estimator, record)
    await once(estimator.end(), 'close')
    expect(heard.map((estimate) => [minuteOf(estimate), estimate.upper])).toEqual([
      [0, 3],
      [10, 3],
    ])
    expect([estimator.late, warnings]).toEqual([1, ['UDC_LATE_RECORDS']])
  })

  test('gives what a record-by-record model gives, however the input is cut into batches', () => {
    const steps = fc.array(fc.integer({ min: -12, max: 16 }), { maxLength: 40, size: 'max' })
    return fc.assert(
      fc.asyncProperty(steps, fc.constantFrom(10, 4), fc.nat(9), async (moves, slide, cut) => {
        let now = 0
        const minutes = [0, 1, ...moves.map((move) => (now = Math.max(-40, now + move)))]
        const counts = new Map()
        let [latest, late] = [-Infinity, 0]
        for (const minute of minutes) {
          const starts = [0, 1, 2].map((back) => slide * (Math.floor(minute / slide) - back))
          const open = starts.filter((start) => start + 10 > minute && start + 12 > latest)
          for (const start of open) counts.set(start, (counts.get(start) ?? 0) + 1)
          late += Number(open.length === 0)
          latest = Math.max(latest, minute)
        }
        const records = atMinutes(minutes)
        const batches = []
        while (records.length > 0) batches.push(batchOf(records.splice(0, 1 + cut * cut)))
        const { estimates, estimator } = await run(batches, { ...closing, slide: slide * MINUTE })
        expect(estimates.map((estimate) => [minuteOf(estimate), estimate.upper])).toEqual(
          [...counts].sort(([a], [b]) => a - b),
        )
        expect(estimator.late).toBe(late)
      }),
      { numRuns: 40 },
    )
  })

  test.each([0, 3])('is not moved by an absurd time as record %i, even repeated', async (place) => {
    const records = atMinutes([0, 5, 15, 25, 26]).toSpliced(place, 0, ...atMinutes([5e7, 5e7]))
    const { estimates, estimator } = await run(records, closing)
    expect(estimates.map(minuteOf)).toEqual([0, 10, 20, 5e7])
    expect(estimator.late).toBe(0)
  })

  test('follows a feed that resumes after a pause, from its second time on', async () => {
    const { estimator, heard } = listen(closing)
    for (const record of atMinutes([0, 1, 9000])) await write(estimator, record)
    expect(heard).toEqual([])
    await write(estimator, atMinutes([9001])[0])
    expect(heard.map(minuteOf)).toEqual([0])
    estimator.destroy()
  })

  test('frees what it closes, so a long feed stays under a small cap', async () => {
    const records = atMinutes(Array.from({ length: 600 }, (_, i) => 5 * i))
    const { estimates } = await run([batchOf(records)], { ...closing, maxTotalBytes: '4KiB' })
    expect(estimates.filter(({ upper, final }) => upper === 2 && final)).toHaveLength(300)
  })

  test('goes on from a snapshot without reporting a period twice', async () => {
    const { estimator, heard } = listen(closing)
    const records = atMinutes([0, 5, 13, 6, 14, 30])
    for (const record of records.slice(0, 3)) await write(estimator, record)
    const rest = await run(records, { restore: estimator.snapshot() })
    estimator.destroy()
    expect([...heard, ...rest.estimates].map((e) => [minuteOf(e), e.upper])).toEqual([
      [0, 2],
      [10, 2],
      [30, 1],
    ])
    expect(rest.estimator.late).toBe(3)
  })

  test('closes nothing while dates are in doubt, and says so', async () => {
    const records = ['01/02/2021', '01/03/2021', '01/04/2021', '01/13/2021'].map((at) => ({
      x: 0,
      y: 0,
      at,
    }))
    const { estimates, warnings } = await run(records, { time: 'at', period: '1d', grace: 0 })
    expect(estimates.map(({ start }) => start.slice(5, 10))).toEqual([
      '01-02',
      '01-03',
      '01-04',
      '01-13',
    ])
    expect(warnings).toMatchObject([{ code: 'UDC_AMBIGUOUS_INPUT', option: 'timeFormat' }])
  })

  test('loses no estimate to a slow reader, and holds the writes back instead', async () => {
    const records = atMinutes(Array.from({ length: 100 }, (_, i) => 10 * i))
    const estimator = udcEstimator({ ...closing, highWaterMark: 2 })
    const seen = []
    const sink = new Writable({
      objectMode: true,
      highWaterMark: 1,
      write(estimate, _, done) {
        seen.push([minuteOf(estimate), estimator.readableLength <= 2])
        setImmediate(done)
      },
    })
    await pipeline([batchOf(records)], estimator, sink)
    expect(seen).toEqual(records.map((_, i) => [10 * i, true]))
  })
})

describe('periodic estimates', () => {
  const records = [...'aabbbcc'].map((id, i) => ({ x: 10 * i, y: 0, id }))

  test('cover only the groups that have changed', async () => {
    const { estimates } = await run([batchOf(records)], { by: 'id', every: 3 })
    expect(estimates.map(({ key, upper, final }) => `${key}${upper}${final ? '!' : ''}`)).toEqual([
      'a2',
      'b1',
      'b3',
      'c1',
      'a2!',
      'b3!',
      'c2!',
    ])
  })

  test('come by the clock, and not again while nothing changes', async () => {
    const { estimator, heard } = listen({ by: 'id', everyMs: 5 })
    await write(estimator, batchOf(records))
    while (heard.length < 3) await sleep(5)
    await sleep(30)
    expect(heard.map(({ key, final }) => [key, final])).toEqual(
      [...'abc'].map((key) => [key, false]),
    )
    estimator.destroy()
  })
})

test('more groups than the buffer holds reach a listener that has no reader', async () => {
  const { estimator, heard } = listen({ by: 'id' })
  await pipeline(
    Array.from({ length: 50 }, (_, id) => ({ x: 0, y: 0, id })),
    estimator,
  )
  expect(heard).toHaveLength(50)
})

test('records without a key or a time are counted and warned of', async () => {
  const records = [...atMinutes([0]), ...atMinutes([1], null), { x: 0, y: 0, id: 'a', at: '' }]
  const { estimates, estimator, warnings } = await run(records, { ...closing, by: 'id' })
  expect([estimates.length, estimator.missing]).toEqual([1, 2])
  expect(warnings.at(-1)).toMatchObject({
    code: 'UDC_MISSING_FIELD',
    message: expect.stringContaining('1 with no key in "id", and 1 with no time in "at"'),
  })
})

describe('after parse()', () => {
  const options = { by: 'id', time: 'at', period: '1d' }
  const csv = 'x,y,ID,at\n0,0,007,2021-01-01 10:00:00\n9,9,,2021-01-01 11:00:00\n'
  const ndjson = '{"x":0,"y":0,"id":"007","at":1609495200}\n{"x":9,"y":9,"id":"","at":1609495200}\n'
  const passOn = () =>
    new Transform({ objectMode: true, transform: (point, _, done) => done(null, point) })

  async function keysOf(text, ...stages) {
    const keys = []
    stages
      .at(-1)
      .on('estimate', ({ key }) => keys.push(key))
      .on('warning', () => {})
    await pipeline(Readable.from([text]), ...stages)
    return keys
  }

  test.each([csv, ndjson])('the columns are kept without being asked for: %#', async (text) => {
    expect(await keysOf(text, parse(), udcEstimator(options))).toEqual(['', '007'])
    expect(await keysOf(text, parse({ keep: true }), udcEstimator(options))).toEqual(['', '007'])
    const graph = graphEstimator({ ...options, problem: 'independent-set' })
    expect(await keysOf(text, parse(options), passOn(), graph)).toEqual(['', '007'])
  })

  test('a stage between the two gets an error that says to set keep', async () => {
    await expect(keysOf(csv, parse(), passOn(), udcEstimator(options))).rejects.toThrow(
      'parse({ keep: ["id"] })',
    )
  })
})
