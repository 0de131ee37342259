import { randomUUID } from 'node:crypto'
import { once } from 'node:events'
import { setTimeout as sleep } from 'node:timers/promises'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { createSketch, loadSketch } from '../../../lib/index.js'
import { Publisher } from '../../../lib/node/kafka/publisher.js'
import { emptyIn, formatOf } from '../../snapshot/support.js'
import { expectBracket } from '../../support/bracket.js'
import { Rig } from './rig.js'
import { holds, onePass, until } from './support.js'

test('whatever fails and whenever the topic is compacted, committed points are in it', async () => {
  const fault = fc.constantFrom('lost', 'unacknowledged', 'twice', 'slow', 'compact', 'crash')
  const plan = fc.array(fc.tuple(fc.nat(8), fault), { minLength: 10, maxLength: 25 })
  const property = fc.asyncProperty(plan, async (steps) => {
    const rig = new Rig()
    const faults = steps.flatMap(([calm, kind]) => [...Array(calm).fill('none'), kind])
    const dead = new Set()
    rig.intercept = async ({ name }, perform) => {
      const kind = dead.has(name) ? 'lost' : faults.shift()
      if (kind === 'crash' && name !== 'reducer') dead.add(name)
      if (kind === 'lost' || kind === 'crash') throw new Error(kind)
      if (kind === 'slow') await sleep(15)
      if (kind === 'twice') perform()
      const receipt = perform()
      if (kind === 'compact') rig.compact('snapshots')
      if (kind === 'unacknowledged') throw new Error(kind)
      return receipt
    }
    const reducers = [rig.reduce(), rig.reduce()].map((each) => each.on('warning', () => {}))
    // Each worker overlaps the last, which goes on publishing as a zombie.
    let last
    for (let round = 0; round < 4; round++) {
      const worker = rig.work(`worker ${round}`)
      rig.produce(40)
      await sleep(12)
      await last?.stop().catch(() => {})
      last = worker
    }
    await last.stop().catch(() => {})
    await Promise.all(reducers.map((reducer) => once(reducer.destroy(), 'close')))

    // The last worker reads only what is not committed, so the topic must hold the rest.
    faults.length = 0
    rig.compact('snapshots')
    rig.produce(1)
    const heir = rig.work('heir')
    await rig.settled()
    await heir.stop()
    rig.compact('snapshots')
    expect((await rig.recover()).equals(onePass(rig.sent))).toBe(true)
  })
  await fc.assert(property, { numRuns: 25, endOnFailure: true })
})

test('a worker keeps one snapshot in the topic, and a reducer folds those of many into one', async () => {
  const rig = new Rig()
  for (let life = 1; life <= 5; life++) {
    const worker = rig.work('worker')
    for (let round = 0; round < 3; round++) {
      rig.produce(30)
      await rig.settled()
    }
    await worker.stop()
    expect(rig.live().size).toBe(life)
  }
  const reducer = rig.reduce()
  await until(() => rig.live().size === 1)
  await once(reducer.destroy(), 'close')
  expect((await rig.recover()).equals(onePass(rig.sent))).toBe(true)
})

test('a stalled publish is cleared away, and its worker does not commit on it', async () => {
  const rig = new Rig()
  rig.produce(50)
  let resume
  rig.intercept = async ({ name, messages }, perform) => {
    const stalls = name === 'worker' && !resume && messages?.[0].key.endsWith('/1/2')
    if (stalls) await new Promise((resolve) => (resume = resolve))
    return perform()
  }
  const warnings = []
  const onWarning = (error) => warnings.push([error.code, rig.committed()])
  const worker = rig.work('worker', { everyMs: 200, maxMessageBytes: 1200, onWarning })
  await until(() => resume)
  const reducer = rig.reduce()
  const fill = (count) => rig.append('snapshots', Array(count).fill({ key: 'other', value: null }))
  fill(1990)
  rig.compact('snapshots')
  await sleep(50)
  expect(rig.live().size).toBe(1)
  fill(10)
  await until(() => rig.live().size === 0)
  resume()
  await rig.settled()
  await worker.stop()
  await once(reducer.destroy(), 'close')
  expect(warnings).toEqual([['UDC_PUBLISH_FAILED', 0]])
  expect((await rig.recover()).equals(onePass(rig.sent))).toBe(true)
})

test('messages read during a publish are not committed with it', async () => {
  const rig = new Rig()
  rig.produce(10)
  const commits = []
  rig.intercept = async ({ messages, offset }, perform) => {
    if (offset) commits.push(offset)
    if (messages?.[0].value && rig.sent.length === 10) {
      rig.produce(10)
      await sleep(50)
    }
    return perform()
  }
  const worker = rig.work('worker')
  await until(() => commits.length === 2)
  await worker.stop()
  expect(commits).toEqual(['10', '20'])
})

test.each([
  ['refuses', () => Promise.reject(new Error('no room')), /no room/],
  ['does not acknowledge', () => [{ baseOffset: '-1' }], /did not acknowledge/],
])('a worker commits nothing and gives up if the broker %s', async (_, answer, message) => {
  const rig = new Rig()
  rig.produce(10)
  rig.intercept = ({ messages }, perform) => (messages ? answer() : perform())
  await expect(rig.work('worker').done).rejects.toThrow(message)
  expect(rig.committed()).toBe(0)
})

test('a bad message stops a worker just before it, unless told to skip', async () => {
  const rig = new Rig()
  rig.produce(5)
  rig.append('points', [{ value: null }, { value: '[[1, 2], [1e300, 0]]' }])
  rig.produce(5)
  const place = { code: 'UDC_INVALID_MESSAGE', topic: 'points', partition: 0, offset: '6' }
  await expect(rig.work('strict').done).rejects.toMatchObject(place)
  expect(rig.committed()).toBe(6)
  const warnings = []
  const worker = rig.work('lenient', { onInvalid: 'skip', onWarning: (e) => warnings.push(e) })
  await until(() => rig.committed() === 12)
  expect(await worker.stop()).toMatchObject({ messages: 6, points: 5, invalid: 1 })
  expect(warnings).toMatchObject([place])
  expect((await rig.recover()).equals(onePass(rig.sent))).toBe(true)
})

test('a radius without a unit does not make a worker skip every message', async () => {
  const rig = new Rig()
  rig.append('points', [{ value: '{"lon": 1, "lat": 2}' }])
  await expect(rig.work('worker', { onInvalid: 'skip' }).done).rejects.toThrow(/has no unit/)
  expect(rig.committed()).toBe(0)
})

test('a worker heartbeats inside a slow batch', async () => {
  const rig = new Rig()
  rig.produce(4)
  const worker = rig.work('worker', { decode: (value) => sleep(60, JSON.parse(value)) })
  await rig.settled()
  await worker.stop()
  expect(rig.heartbeats).toBe(4)
})

const snapshotMessage = (options, key = `${randomUUID()}/0/1`) => ({
  key,
  value: createSketch(options).add([0, 0]).toBytes(),
})

test.each([
  ['UDC_INVALID_MESSAGE', { key: 'k', value: '{}' }, /is this the snapshot topic/],
  ['UDC_INVALID_SNAPSHOT', { key: `${randomUUID()}/0/1`, value: 'junk' }, /not a snapshot/],
  ['UDC_INCOMPATIBLE_SKETCH', snapshotMessage({ radius: 3 }), /radius is 3 in it, not 1/],
])('a reducer stops with %s and the place', async (code, message, text) => {
  const rig = new Rig()
  rig.append('snapshots', [snapshotMessage(), message])
  const [error] = await once(rig.reduce(), 'error')
  expect(error).toMatchObject({ code, topic: 'snapshots', partition: 0, offset: '1' })
  expect(error.message).toMatch(text)
})

test('deleting a snapshot with the wrong options heals the topic', async () => {
  const rig = new Rig()
  const wrong = snapshotMessage({ radius: 3 })
  rig.append('snapshots', [wrong, snapshotMessage(), { key: wrong.key, value: null }])
  expect((await rig.recover()).equals(onePass([[0, 0]]))).toBe(true)
})

test('estimates do not pile up for a reader that is behind', async () => {
  const rig = new Rig()
  const [reducer, worker] = [rig.reduce(), rig.work('worker')]
  let heard = 0
  reducer.on('estimate', () => heard++).read()
  for (let round = 0; round < 6; round++) {
    rig.produce(1)
    await until(() => heard > round)
  }
  await worker.stop()
  reducer.stop()
  await until(() => heard === 7)
  expect(await reducer.toArray()).toMatchObject([
    { upper: 1, final: false },
    { upper: 6, final: true },
  ])
  expect(holds(reducer, onePass(rig.sent))).toBe(true)
})

test('a signal aborts a reducer', async () => {
  const reducer = new Rig().reduce({ signal: AbortSignal.timeout(5) })
  await expect(reducer.toArray()).rejects.toMatchObject({ name: 'AbortError' })
})

test.each([
  { kafka: {} },
  { snapshotTopic: '' },
  { everyMs: 0 },
  { maxMessageBytes: 9 },
  { raduis: 1 },
  { radius: -1 },
])('the option %j is refused by name', async (options) => {
  const error = { code: 'UDC_INVALID_OPTION', option: Object.keys(options)[0] }
  await expect(new Rig().work('worker', options).done).rejects.toMatchObject(error)
  expect(() => new Rig().reduce(options)).toThrow(expect.objectContaining(error))
})

test("Confluent's client is told in its own way not to commit, and is asked what it owns", async () => {
  const rig = new Rig()
  rig.produce(3)
  const { producer, consumer } = rig.client('worker')
  const calls = []
  const spy = (call) => (argument) => (calls.push(argument), call(argument))
  const kafka = {
    producer,
    consumer: spy(({ kafkaJS }) => {
      const { on, subscribe, run, ...rest } = consumer(kafkaJS)
      on('consumer.group_join', () => {})
      const assignment = () => [{ topic: 'points', partition: 1 }]
      return { ...rest, subscribe: spy(subscribe), run: spy(run), assignment }
    }),
  }
  const given = { 'enable.auto.commit': true, kafkaJS: { rackId: 'a', autoCommit: true } }
  const worker = rig.work('worker', { kafka, consumer: given })
  await until(() => rig.live().size === 1)
  await worker.stop()
  expect(calls[0]).toMatchObject({
    'enable.auto.commit': false,
    kafkaJS: { rackId: 'a', groupId: 'g', autoCommit: false, fromBeginning: true },
  })
  // It throws on kafkajs's `fromBeginning` and `autoCommit` in these two calls.
  expect(calls.slice(1).map(Object.keys)).toEqual([['topics'], ['eachBatch']])
  expect(rig.committed()).toBe(0)
})

test('a topic with snapshots of both formats gives the union of their points', async () => {
  const rig = new Rig()
  const options = { maxBytes: '64KiB' }
  const row = (y) => ({
    coords: Float64Array.from({ length: 40_000 }, (_, i) => (i % 2 ? y : 2.5 * i)),
  })
  const publisher = new Publisher(rig.client('old').producer(), { snapshotTopic: 'snapshots' })
  await publisher.publish(emptyIn(1, options).add(row(-1000)).toBytes())
  await publisher.publish(createSketch(options).add(row(-2000)).toBytes())
  const reducer = rig.reduce()
  const [estimate] = await once(reducer, 'estimate')
  await until(() => rig.live().size === 1)
  reducer.destroy()
  expectBracket(estimate, 40_000)
  const folded = await rig.recover()
  expect(formatOf(folded)).toBe(2)
  expectBracket(await loadSketch(folded).estimate(), 40_000)
})
