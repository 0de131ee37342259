// What workers and reducers do when Kafka is silent, deletes messages or is set up unsafely.
import { randomUUID } from 'node:crypto'
import { once } from 'node:events'
import { afterEach, describe, expect, test, vi } from 'vitest'
import { Rig } from './rig.js'
import { holds, onePass, pointsOf, until } from './support.js'

// Every pause is cut to a millisecond, so that the tests need not wait for timeouts.
vi.mock('node:timers/promises', async (original) => {
  const timers = await original()
  return { ...timers, setTimeout: (_, ...rest) => timers.setTimeout(1, ...rest) }
})

afterEach(() => {
  vi.useRealTimers()
  vi.restoreAllMocks()
})

const fakeTimers = () =>
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'setInterval', 'clearInterval'] })

/** Publishes snapshots of one point each, all far apart, and returns the points. */
function publish(rig, count) {
  const points = pointsOf(0, count)
  const message = (point) => ({ key: `${randomUUID()}/0/1`, value: onePass([point]) })
  rig.append('snapshots', points.map(message))
  return points
}

/** Starts a worker or a reducer, and collects its warnings. */
function start(rig, role, options) {
  const warnings = []
  const onWarning = (warning) => warnings.push(warning)
  if (role === 'worker') return { ...rig.work('worker', { ...options, onWarning }), warnings }
  const reducer = rig.reduce({ foldEveryMs: false, ...options }).on('warning', onWarning)
  return { reducer, warnings, stop: () => once(reducer.destroy(), 'close') }
}

/** A client shaped like Confluent's, which has no events and cannot describe a topic's settings. */
function confluent(rig) {
  const { producer, consumer, admin } = rig.client('confluent')
  return {
    producer,
    admin: () => ({ ...admin(), describeConfigs: undefined }),
    consumer({ kafkaJS }) {
      const { on, ...rest } = consumer(kafkaJS)
      on('consumer.group_join', () => {})
      const end = () => rig.log('snapshots').end
      return {
        ...rest,
        assignment: () => [{ topic: 'points', partition: 0 }],
        committed: async () => (rig.silent ? Promise.reject(new Error('timed out')) : []),
        _getInternalClient: () => ({
          position: () => [{ topic: 'snapshots', partition: 0, offset: end() }],
          getWatermarkOffsets: () => ({ highOffset: end() }),
        }),
      }
    },
  }
}
const clients = { kafkajs: (rig) => rig.client('kafkajs'), confluent }

describe('a reducer that is stopped', () => {
  test('before it has caught up reads the rest of the topic first', async () => {
    const rig = new Rig()
    const points = publish(rig, 100)
    rig.withheldFrom = 20
    const { reducer } = start(rig, 'reducer')
    await until(() => reducer.snapshot())
    expect(holds(reducer, onePass(points))).toBe(false)
    reducer.stop()
    rig.withheldFrom = Infinity
    expect(await reducer.toArray()).toMatchObject([{ lower: 100, upper: 100, final: true }])
  })

  test('includes what was published just before', async () => {
    const rig = new Rig()
    publish(rig, 1)
    const { reducer } = start(rig, 'reducer')
    await once(reducer, 'estimate')
    publish(rig, 50)
    reducer.stop()
    expect((await reducer.toArray()).at(-1)).toMatchObject({ lower: 50, final: true })
  })

  test('warns and gives no estimate if the rest of the topic does not come', async () => {
    const rig = new Rig()
    publish(rig, 100)
    rig.withheldFrom = 20
    const { reducer, warnings } = start(rig, 'reducer')
    await until(() => reducer.snapshot())
    reducer.stop()
    expect(await reducer.toArray()).toEqual([])
    expect(warnings.at(-1)).toMatchObject({ code: 'UDC_NOT_CAUGHT_UP', topic: 'snapshots' })
  })

  test('after it has caught up warns if Kafka cannot say where the topic ends', async () => {
    const rig = new Rig()
    publish(rig, 3)
    const kafka = rig.client('reducer')
    const { reducer, warnings } = start(rig, 'reducer', { kafka })
    await once(reducer, 'estimate')
    const admin = { ...kafka.admin(), connect: () => Promise.reject(new Error('refused')) }
    kafka.admin = () => admin
    reducer.stop()
    expect((await reducer.toArray()).at(-1)).toMatchObject({ lower: 3, final: true })
    expect(warnings).toMatchObject([{ code: 'UDC_NOT_CAUGHT_UP', cause: { message: 'refused' } }])
  })

  test('ends without an estimate or a warning if the topic is empty', async () => {
    const { reducer, warnings } = start(new Rig(), 'reducer')
    reducer.stop()
    expect([await reducer.toArray(), warnings]).toEqual([[], []])
  })
})

describe.each(Object.keys(clients))('with a client shaped like %s', (name) => {
  // A fetch holds 20 records, so after 20 snapshots the control record comes alone.
  test.each([3, 20])('a reducer catches up if a control record follows %i snapshots', async (n) => {
    fakeTimers()
    const rig = new Rig()
    publish(rig, n)
    rig.append('snapshots', [{ value: '', isControlRecord: true }])
    const { reducer, stop } = start(rig, 'reducer', { kafka: clients[name](rig) })
    let estimate
    reducer.on('estimate', (latest) => (estimate = latest))
    await until(() => reducer.snapshot(), 5000)
    await until(async () => (await vi.advanceTimersByTimeAsync(1000), estimate), 5000)
    expect(estimate).toMatchObject({ lower: n, snapshots: n })
    await stop()
  })

  test.each(['worker', 'reducer'])('a %s warns while the broker is silent', async (role) => {
    fakeTimers()
    const rig = new Rig()
    const { warnings, stop } = start(rig, role, { kafka: clients[name](rig) })
    const pass = async (seconds) => {
      let left = seconds
      await until(async () => (await vi.advanceTimersByTimeAsync(1000), --left === 0))
    }
    await pass(20)
    expect(warnings).toEqual([])
    rig.silent = true
    await pass(15)
    expect(warnings).toMatchObject([{ code: 'UDC_KAFKA_UNAVAILABLE' }])
    await pass(60)
    expect(warnings).toHaveLength(2)
    rig.silent = false
    await pass(70)
    expect(warnings).toHaveLength(2)
    await stop()
    expect(vi.getTimerCount()).toBe(0)
  })
})

describe('retention', () => {
  const lost = {
    code: 'UDC_MESSAGES_LOST',
    topic: 'points',
    partition: 0,
    offset: '5',
    message: expect.stringMatching(/up to 7 messages, at offsets 5 to 11/),
  }

  test('that overtook the group while no worker ran is reported once', async () => {
    const rig = new Rig()
    rig.produce(20)
    rig.commits.set('g', 5)
    rig.expire('points', 12)
    const { warnings, stop } = start(rig, 'worker')
    await rig.settled()
    await stop()
    expect(warnings).toMatchObject([lost])
  })

  test.each([
    ['that overtakes a running worker is reported', (rig) => rig.expire('points', 12), [lost]],
    ['of messages that were read is no loss', (rig) => rig.expire('points', 5), []],
    ['is not confused with compaction', (rig) => rig.log('points').messages.splice(5, 7), []],
  ])('%s', async (_, remove, expected) => {
    const rig = new Rig()
    rig.produce(5)
    const { warnings, stop } = start(rig, 'worker')
    await rig.settled()
    rig.produce(15)
    remove(rig)
    await rig.settled()
    await stop()
    expect(warnings).toMatchObject(expected)
  })

  test('before a new group first reads is no loss', async () => {
    const rig = new Rig()
    rig.produce(20)
    rig.expire('points', 12)
    const { warnings, stop } = start(rig, 'worker')
    await rig.settled()
    await stop()
    expect(warnings).toEqual([])
  })
})

describe.each(['worker', 'reducer'])('a %s checks the snapshot topic', (role) => {
  const forever = { 'retention.ms': '-1', 'retention.bytes': '-1' }

  async function warningsOf(rig, options) {
    const { warnings, reducer, stop } = start(rig, role, options)
    if (reducer) {
      reducer.stop()
      await reducer.toArray()
    } else await stop()
    return warnings.map(({ code, message }) => `${code} ${message}`)
  }

  test.each([
    [{ 'cleanup.policy': 'delete' }, /cleanup.policy=delete/],
    [{ 'cleanup.policy': 'compact,delete' }, /cleanup.policy=compact,delete/],
    [{ 'unclean.leader.election.enable': 'true' }, /unclean/],
    [{ 'cleanup.policy': 'delete', ...forever }, undefined],
    [{ 'cleanup.policy': 'compact' }, undefined],
  ])('with the settings %j', async (config, text) => {
    const rig = Object.assign(new Rig(), { config })
    expect(await warningsOf(rig)).toEqual(text ? [expect.stringMatching(text)] : [])
  })

  test('whose name is mistyped', async () => {
    expect(await warningsOf(new Rig(), { snapshotTopic: 'snapshost' })).toEqual([
      expect.stringMatching(/^UDC_UNSAFE_TOPIC snapshot topic snapshost does not exist/),
    ])
  })

  test("by its first offset with Confluent's client", async () => {
    const rig = new Rig()
    publish(rig, 2)
    rig.expire('snapshots', 1)
    expect(await warningsOf(rig, { kafka: confluent(rig) })).toEqual([
      expect.stringMatching(/^UDC_UNSAFE_TOPIC .* no longer starts at offset 0/),
    ])
  })
})

test('a warning that nobody listens for becomes a warning of the process', async () => {
  const emitWarning = vi.spyOn(process, 'emitWarning').mockImplementation(() => {})
  const rig = Object.assign(new Rig(), { config: { 'cleanup.policy': 'delete' } })
  await rig.work('worker', { onWarning: undefined }).stop()
  await once(rig.reduce().destroy(), 'close')
  expect(emitWarning.mock.calls).toMatchObject(Array(2).fill([{ code: 'UDC_UNSAFE_TOPIC' }]))
})
