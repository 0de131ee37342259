// Faults that depend on how kafkajs itself behaves. Each test has a mock cluster of its own.
import { spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { Kafka, logLevel, Partitioners } from 'kafkajs'
import { describe, expect, test } from 'vitest'
import { UdcError } from '../../../lib/index.js'
import { reduceSnapshots, runWorker } from '../../../lib/node/kafka/index.js'
import { kcatMissing, startMock, TIMEOUTS, until } from './support.js'

async function setUp(onTestFinished) {
  const cluster = await startMock()
  const kafka = new Kafka({ brokers: cluster.brokers, logLevel: logLevel.NOTHING })
  const producer = kafka.producer({ createPartitioner: Partitioners.DefaultPartitioner })
  await producer.connect()
  const common = { kafka, snapshotTopic: 'pings-udc', consumer: TIMEOUTS, everyMs: 100 }
  const workers = []
  onTestFinished(async () => {
    await Promise.allSettled([producer.disconnect(), ...workers.map(({ stop }) => stop())])
    cluster.stop()
  })
  const send = (value, topic = 'pings') =>
    producer.send({ topic, messages: [{ value, partition: 0 }] })
  await send(null, common.snapshotTopic)

  function work(options) {
    const abort = new AbortController()
    const worker = { warnings: [], points: 0, stop: () => (abort.abort(), worker.done) }
    worker.done = runWorker({
      ...common,
      topics: ['pings'],
      groupId: 'workers',
      signal: abort.signal,
      onCheckpoint: ({ points }) => (worker.points = points),
      onWarning: (warning) => worker.warnings.push(warning),
      ...options,
    })
    worker.done.catch(() => {})
    workers.push(worker)
    return worker
  }
  return { cluster, kafka, common, send, work }
}

/** Options for a worker whose consumer crashes at its first batch, with an error that may pass. */
function crashOnce(kafka, observe) {
  let crashed = false
  const consumer = (config) => {
    const inner = kafka.consumer(config)
    observe(inner)
    const run = ({ eachBatch, ...rest }) => {
      const failFirst = (payload) => {
        if (crashed) return eachBatch(payload)
        crashed = true
        throw Object.assign(new Error('the connection broke'), { retriable: true })
      }
      return inner.run({ ...rest, eachBatch: failFirst })
    }
    return { ...inner, run }
  }
  return {
    kafka: { logger() {}, producer: (config) => kafka.producer(config), consumer },
    consumer: { ...TIMEOUTS, retry: { retries: 0 } },
  }
}

describe.skipIf(kcatMissing()).concurrent('with kafkajs', () => {
  test('a worker stopped during a restart leaves its group for good', async (context) => {
    const { kafka, send, work } = await setUp(context.onTestFinished)
    await send('1,2')
    const events = []
    const observe = (consumer) => {
      consumer.on('consumer.crash', () => events.push('crash'))
      consumer.on('consumer.network.request', ({ payload: { apiName } }) => {
        if (apiName === 'SyncGroup' || apiName === 'LeaveGroup') events.push(apiName)
        if (apiName === 'GroupCoordinator' && events.includes('crash')) worker.stop()
      })
    }
    const worker = work(crashOnce(kafka, observe))
    await worker.done
    expect(events).toEqual(['SyncGroup', 'LeaveGroup', 'crash', 'SyncGroup', 'LeaveGroup'])
  })

  test('a worker whose consumer crashes warns, restarts once and goes on', async (context) => {
    const { kafka, send, work } = await setUp(context.onTestFinished)
    await send('1,2')
    let joins = 0
    const worker = work(crashOnce(kafka, (inner) => inner.on('consumer.group_join', () => joins++)))
    await until(() => worker.points === 1)
    expect(worker.warnings.map(({ message }) => message)).toContainEqual(
      expect.stringMatching(/will start again: the connection broke/),
    )
    await worker.stop()
    expect(joins).toBe(2)
  })

  test('a worker and a reducer warn when the broker is gone, and can be stopped', async (context) => {
    const { cluster, common, send, work } = await setUp(context.onTestFinished)
    await send('1,2')
    const consumer = { ...TIMEOUTS, retry: { retries: 1 } }
    const worker = work({ consumer })
    const warnings = []
    const reducer = reduceSnapshots({ ...common, consumer })
    await once(
      reducer.on('warning', (warning) => warnings.push(warning)),
      'estimate',
    )
    await until(() => worker.points === 1)
    cluster.stop()
    const unavailable = (list) => list.some(({ code }) => code === 'UDC_KAFKA_UNAVAILABLE')
    await until(() => unavailable(worker.warnings) && unavailable(warnings), 30_000)
    await once(reducer.destroy(), 'close')
    expect(await worker.stop()).toMatchObject({ points: 1 })
  })

  test('a worker reports what retention deleted while it waited for its decoder', async (context) => {
    const { send, work } = await setUp(context.onTestFinished)
    await send('[1, 2]')
    let down = true
    const decode = (value) => {
      if (down) throw new UdcError('UDC_TRANSIENT_FAILURE', 'the registry is down')
      return JSON.parse(value)
    }
    const worker = work({ decode })
    await until(() => worker.warnings.some(({ code }) => code === 'UDC_TRANSIENT_FAILURE'))
    // The mock keeps 5 MiB of each partition.
    for (let i = 0; i < 8; i++) await send('[3, 4]'.padEnd(900_000))
    down = false
    await until(() => worker.points === 6, 30_000)
    expect(worker.warnings.filter(({ code }) => code === 'UDC_MESSAGES_LOST')).toMatchObject([
      { offset: '1', message: expect.stringMatching(/up to 3 messages/) },
    ])
  })

  test('a pattern that matches the snapshot topic does not read it', async (context) => {
    const { send, work } = await setUp(context.onTestFinished)
    await send('1,2')
    const worker = work({ topics: [/^pings/] })
    await until(() => worker.points === 1)
    await send('3,4')
    await Promise.race([until(() => worker.points === 2), worker.done])
    expect(await worker.stop()).toMatchObject({ messages: 2, tombstones: 0 })
  })

  test.for([
    ['snappy', 'kafkajs-snappy'],
    ['lz4', 'kafkajs-lz4'],
    ['zstd', '@kafkajs/zstd'],
  ])('a topic compressed with %s asks for %s', async ([codec, name], context) => {
    const { cluster, work } = await setUp(context.onTestFinished)
    const input = '1,2\n'.repeat(500)
    spawnSync('kcat', ['-b', cluster.brokers[0], '-P', '-t', 'pings', '-z', codec], { input })
    await expect(work().done).rejects.toMatchObject({
      code: 'UDC_UNSUPPORTED_INPUT',
      message: expect.stringContaining(`install ${name}`),
    })
  })
})
