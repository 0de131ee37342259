// The feed of ../live-feed.js through Kafka, grouped by each message's own key and timestamp. The
// producer, the worker and the reducer share this process for brevity; each could have its own.
import { randomUUID } from 'node:crypto'
import { Partitioners } from 'kafkajs'
import { reduceSnapshots, runWorker } from 'udc-stream/kafka'
import { reports } from '../support/fleet.js'
import { consumer, kafka } from './setup.js'

const topic = `vans-${randomUUID()}`
const snapshotTopic = `${topic}-udc`

const messages = [...reports(3)].map(({ van, time, lon, lat }) => ({
  key: van,
  timestamp: String(time),
  value: JSON.stringify({ lon, lat }),
}))
const producer = kafka.producer({ createPartitioner: Partitioners.DefaultPartitioner })
await producer.connect()
await producer.send({ topic, messages })
await producer.disconnect()

// The worker bounds its state with `retain`. Closing periods is left to the reducer, which sees all.
const done = new AbortController()
const working = runWorker({
  kafka,
  consumer,
  topics: [topic],
  groupId: `${topic}-workers`,
  snapshotTopic,
  radius: '500m',
  by: '$key',
  time: '$timestamp',
  period: '1h',
  retain: '1d',
  everyMs: 1000,
  signal: done.signal,
  onCheckpoint: (counts) => counts.messages === messages.length && done.abort(),
  onWarning: (warning) => console.warn(warning.message),
})

const reducer = reduceSnapshots({ kafka, consumer, snapshotTopic, grace: '5m', everyMs: 1000 })
reducer.on('warning', (warning) => console.warn(warning.message))
working.then(
  () => reducer.stop(),
  (error) => reducer.destroy(error),
)

for await (const { start, key, lower, upper, final } of reducer) {
  console.log(`${start} ${key}: ${lower} to ${upper} discs${final ? '' : ' so far'}`)
}
