import { pipeline } from 'node:stream/promises'
import { expect, test } from 'vitest'
import { udcEstimator } from '../../../lib/index.js'
import { parseMessages } from '../../../lib/node/kafka/index.js'
import { byName, hex, MINUTE, sketchOf, START } from '../../api/groups/support.js'
import { Rig } from './rig.js'
import { pointsOf, until } from './support.js'

const grouping = { by: 'id', time: 'at', period: '10m', slide: '5m', retain: '40m' }

/** One record a minute, for three keys in turn. */
const recordsOf = (from, to) =>
  pointsOf(from, to, 20).map((point, i) => ({
    ...point,
    id: (from + i) % 3,
    at: START + (from + i) * MINUTE,
  }))

function send(rig, records) {
  rig.sent.push(...records)
  rig.append(
    'points',
    records.map((record) => ({ value: JSON.stringify(record) })),
  )
}

function listen(reducer) {
  const [heard, warnings] = [[], []]
  reducer.on('estimate', (estimate) => heard.push(estimate))
  reducer.on('warning', ({ code }) => warnings.push(code))
  return { heard, warnings }
}

test('a worker that dies before its commit, and another, give the periods of one pass', async () => {
  const rig = new Rig()
  send(rig, recordsOf(0, 60))
  const first = rig.work('first', grouping)
  await rig.settled()
  let isDead = false
  rig.intercept = ({ name, offset }, perform) => {
    if (name === 'first' && (isDead ||= offset !== undefined)) throw new Error('killed')
    return perform()
  }
  send(rig, recordsOf(60, 80))
  await until(() => isDead)
  await first.stop().catch(() => {})
  send(rig, recordsOf(80, 90))
  const second = rig.work('second', grouping)
  await rig.settled()
  await second.stop()

  const reducer = rig.reduce()
  reducer.stop()
  const finals = (await reducer.toArray()).filter(({ final }) => final)
  const onePass = sketchOf(rig.sent, { ...grouping, effort: 'fast' })
  expect(byName(finals)).toMatchObject(byName(await onePass.estimates()))
  expect(Buffer.from(reducer.snapshot()).toString('hex')).toBe(hex(onePass))
})

test('the reducer reports what changed, closes a period once, and revises it for a laggard', async () => {
  const rig = new Rig()
  const worker = rig.work('worker', { by: 'id', time: 'at', period: '10m' })
  const reducer = rig.reduce({ grace: '2m' })
  const { heard, warnings } = listen(reducer)
  const step = async (count, ...records) => {
    send(
      rig,
      records.map(([id, minute]) => ({ x: 10 * minute, y: 0, id, at: START + minute * MINUTE })),
    )
    await until(() => heard.length >= count)
    return heard
      .splice(0)
      .map(({ key, start, upper, final, revised }) =>
        [key, start.slice(14, 16), upper, final && 'final', revised && 'revised']
          .filter(Boolean)
          .join(' '),
      )
  }
  expect(await step(2, ['a', 1], ['b', 2])).toEqual(['a 00 1', 'b 00 1'])
  expect(await step(1, ['a', 1], ['b', 3])).toEqual(['b 00 2'])
  expect(await step(3, ['a', 12])).toEqual(['a 00 1 final', 'b 00 2 final', 'a 10 1'])
  expect(warnings).toEqual([])
  expect(await step(1, ['a', 4])).toEqual(['a 00 2 final revised'])
  expect(warnings).toEqual(['UDC_LATE_RECORDS'])
  await worker.stop()
  reducer.stop()
  expect(await step(1)).toEqual(['a 10 1 final'])
})

const messages = ['a', 'b', null].map((key, i) => ({
  key,
  timestamp: String(START + i),
  value: '1,2',
}))
const ownFields = { by: '$key', time: '$timestamp', period: '1h' }
const expected = ['a', 'b'].map((key) => ({ key, start: '2024-01-01T00:00:00.000Z', upper: 1 }))

test("a worker groups by the message's own key and timestamp, and counts a missing one", async () => {
  const rig = new Rig()
  const warnings = []
  rig.append('points', messages)
  const worker = rig.work('worker', { ...ownFields, onWarning: ({ code }) => warnings.push(code) })
  await until(() => rig.committed() === 3)
  expect([(await worker.stop()).missing, warnings]).toEqual([1, ['UDC_MISSING_FIELD']])
  const reducer = rig.reduce()
  reducer.stop()
  expect((await reducer.toArray()).filter(({ final }) => final)).toMatchObject(expected)
})

test('so does an estimator after parseMessages, and long ids in a value stay apart', async () => {
  const estimatesOf = async (input, options) => {
    const estimator = udcEstimator(options)
    const { heard } = listen(estimator)
    await pipeline(input, parseMessages(), estimator)
    return heard
  }
  expect(await estimatesOf(messages, ownFields)).toMatchObject(expected)
  const ids = ['9007199254740992', '9007199254740993']
  const values = ids.map((id) => ({ value: `{"x":0,"y":0,"id":${id}}` }))
  expect(await estimatesOf(values, { by: 'id' })).toMatchObject(ids.map((key) => ({ key })))
})

test('a worker warns that grace alone does not bound its state', async () => {
  const warnings = []
  const onWarning = ({ option }) => warnings.push(option)
  await new Rig().work('worker', { time: 'at', period: '1h', grace: '1m', onWarning }).stop()
  expect(warnings).toEqual(['retain'])
})

test('a worker stops at a date that is in doubt, even if it skips bad messages', async () => {
  const rig = new Rig()
  send(rig, [{ x: 0, y: 0, at: '03/04/2021' }])
  const { done } = rig.work('worker', { time: 'at', period: '1d', onInvalid: 'skip' })
  await expect(done).rejects.toThrow(/offset 0: cannot tell .* timeFormat/)
  expect(rig.committed()).toBe(0)
})
