// Start as many of these as the topic has partitions, and stop or kill them at will.
import { runWorker } from 'udc-stream/kafka'
import { consumer, kafka, onStop, snapshotTopic, topic } from './setup.js'

const stop = new AbortController()
onStop(() => stop.abort())

await runWorker({
  kafka,
  consumer,
  topics: [topic],
  groupId: `${snapshotTopic}-workers`,
  snapshotTopic,
  radius: '25km',
  everyMs: 1000,
  signal: stop.signal,
  onCheckpoint: ({ points }) => console.log(`committed ${points} points`),
  onWarning: (error) => console.warn(error.message),
})
