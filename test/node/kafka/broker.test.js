import { fork, spawn } from 'node:child_process'
import { randomUUID } from 'node:crypto'
import { once } from 'node:events'
import { Kafka, logLevel, Partitioners } from 'kafkajs'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { reduceSnapshots, runWorker } from '../../../lib/node/kafka/index.js'
import {
  brokerMissing,
  holds,
  onePass,
  pointsOf,
  startCluster,
  TIMEOUTS,
  until,
} from './support.js'

const missing = brokerMissing()
if (missing && !process.env.CI) process.stderr.write(`Skipped: ${missing}\n`)
test.runIf(process.env.CI)('a broker is at hand under CI', () => expect(missing).toBeUndefined())

describe.skipIf(missing).concurrent('against a broker', () => {
  let cluster, kafka, producer, admin

  beforeAll(async () => {
    cluster = await startCluster()
    kafka = new Kafka({ brokers: cluster.brokers, logLevel: logLevel.NOTHING })
    producer = kafka.producer({ createPartitioner: Partitioners.DefaultPartitioner })
    admin = kafka.admin()
    await Promise.all([producer.connect(), admin.connect()])
  })

  afterAll(async () => {
    await Promise.all([producer?.disconnect(), admin?.disconnect()])
    cluster?.stop()
  })

  /** Fresh topics, and the means to fill them and to see what is committed. */
  async function setUp() {
    const groupId = `udc-test-${randomUUID()}`
    const [topic, snapshotTopic] = [`${groupId}-points`, `${groupId}-snapshots`]
    // The mock makes topics by itself, with four partitions.
    if (cluster.real) {
      const configEntries = [{ name: 'cleanup.policy', value: 'compact' }]
      await admin.createTopics({
        topics: [
          { topic, numPartitions: 4 },
          { topic: snapshotTopic, numPartitions: 1, configEntries },
        ],
      })
    }
    const sent = []
    let messages = 0
    return {
      names: { topics: [topic], groupId, snapshotTopic, consumer: TIMEOUTS },
      sent,
      async send(points, each = 50) {
        for (let at = 0; at < points.length; at += each) {
          const value = JSON.stringify(points.slice(at, at + each))
          await producer.send({ topic, messages: [{ value, partition: messages++ % 4 }] })
        }
        for (const point of points) sent.push(point)
      },
      async allCommitted() {
        const [{ partitions }] = await admin.fetchOffsets({ groupId, topics: [topic] })
        return partitions.reduce((sum, { offset }) => sum + Math.max(0, offset), 0) === messages
      },
      reduce: (options) =>
        reduceSnapshots({ kafka, snapshotTopic, consumer: TIMEOUTS, everyMs: 500, ...options })
          // The mock has no snapshot topic until it is used, which is warned of.
          .on('warning', () => {}),
    }
  }

  function startProcess(options) {
    const argument = JSON.stringify({ ...options, brokers: cluster.brokers })
    const child = fork(new URL('worker-process.js', import.meta.url), [argument], { execArgv: [] })
    const worker = { child, exit: once(child, 'exit') }
    child.on('message', (news) => Object.assign(worker, news))
    return worker
  }

  const grouping = { by: 'id', time: 'at', period: '10m', slide: '5m', retain: '2h' }
  const recordsOf = (from, to) =>
    pointsOf(from, to).map((point, i) => ({ ...point, id: (from + i) % 3, at: from + i }))

  test.for([
    ['commit', {}],
    ['second part', {}],
    ['commit', grouping],
  ])(
    'a worker killed before its %s, and another that joins, lose nothing with %j',
    async ([step, groups], { onTestFinished }) => {
      const { names, send, sent, allCommitted, reduce } = await setUp()
      const sketching = { radius: 2, maxBytes: '64KiB', ...groups }
      const workers = []
      const join = () => {
        workers.push(startProcess({ ...names, ...sketching, everyMs: 700, maxMessageBytes: 8000 }))
      }
      onTestFinished(() => workers.forEach(({ child }) => child.kill('SIGKILL')))
      await send(recordsOf(0, 2000))
      join()
      join()
      const reducer = reduce({ foldEveryMs: 3000, maxMessageBytes: 8000 }).resume()
      onTestFinished(() => reducer.destroy())
      await until(() => workers.every(({ partitions }) => partitions))
      await until(allCommitted)

      const victim = workers.find(({ partitions }) => partitions.length > 0)
      victim.child.send(step)
      await until(() => victim.armed)
      await send(recordsOf(2000, 6000))
      expect(await victim.exit).toEqual([null, 'SIGKILL'])
      expect(await allCommitted()).toBe(false)

      join()
      await send(recordsOf(6000, 9000))
      await until(allCommitted)
      const expected = onePass(sent, sketching)
      await until(() => holds(reducer, expected))
      for (const { child, exit } of workers.filter((worker) => worker !== victim)) {
        child.disconnect()
        expect(await exit).toEqual([0, null])
      }
    },
  )

  test('a snapshot of several default messages survives a publish that fails', async () => {
    const { names, send, sent, allCommitted, reduce } = await setUp()
    await send(pointsOf(0, 80_000, 1e5), 4000)
    const sizes = []
    const flaky = (config) => {
      const inner = kafka.producer(config)
      const send = async (record) => {
        const { value } = record.messages[0]
        if (value && sizes.push(value.length) === 2) throw new Error('the leader is away')
        return inner.send(record)
      }
      return { ...inner, send }
    }
    const stop = new AbortController()
    const warnings = []
    const working = runWorker({
      ...names,
      kafka: { logger() {}, consumer: (config) => kafka.consumer(config), producer: flaky },
      everyMs: 4000,
      signal: stop.signal,
      onWarning: (error) => warnings.push(error.message),
    })
    await until(allCommitted).finally(() => stop.abort())
    expect(await working).toMatchObject({ messages: 20, points: 80_000 })
    expect(warnings).toEqual(['the leader is away'])
    expect(Math.max(...sizes)).toBeLessThan(1e6)

    const reducer = reduce({ effort: 'fast' })
    const estimates = []
    for await (const estimate of reducer) if (estimates.push(estimate) === 1) reducer.stop()
    expect(estimates.map(({ final }) => final)).toEqual([false, true])
    expect(reducer.snapshot().length).toBeGreaterThan(2 ** 20)
    expect(holds(reducer, onePass(sent))).toBe(true)
  })

  test('the examples run', async ({ onTestFinished }) => {
    const { names } = await setUp()
    const env = {
      ...process.env,
      KAFKA_BROKERS: cluster.brokers.join(),
      TOPIC: names.topics[0],
      SNAPSHOT_TOPIC: names.snapshotTopic,
    }
    const run = (name) => {
      const child = spawn(process.execPath, [`examples/kafka/${name}.js`], { env })
      const example = { child, exit: once(child, 'close'), output: '' }
      child.stdout.on('data', (text) => (example.output += text))
      onTestFinished(() => child.kill('SIGKILL'))
      return example
    }
    const liveFeed = run('live-feed')
    expect(await run('produce').exit).toEqual([0, null])
    for (const [example, line] of [
      [run('worker'), /committed 3376 points/],
      [run('reducer'), /between \d+ and \d+ discs/],
      [run('pipeline'), /3376 points: between \d+ and \d+ discs/],
    ]) {
      await until(() => line.test(example.output))
      example.child.kill('SIGTERM')
      expect(await example.exit).toEqual([0, null])
    }
    expect(await liveFeed.exit).toEqual([0, null])
    expect(liveFeed.output).toMatch(/^2024-05-06T10:00:00.000Z van-3: \d+ to \d+ discs$/m)
  })
})
