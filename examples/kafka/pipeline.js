// One process and no snapshots: it reads the whole topic at each start.
import { randomUUID } from 'node:crypto'
import { pipeline } from 'node:stream/promises'
import { udcEstimator } from 'udc-stream'
import { parseMessages } from 'udc-stream/kafka'
import { consumer as config, kafka, onStop, topic } from './setup.js'

const messages = parseMessages()
const estimator = udcEstimator({ radius: '25km', everyMs: 1000 })
estimator.on('estimate', ({ points, lower, upper }) => {
  console.log(`${points} points: between ${lower} and ${upper} discs`)
})

const consumer = kafka.consumer({ ...config, groupId: `udc-${randomUUID()}` })
await consumer.connect()
await consumer.subscribe({ topics: [topic], fromBeginning: true })
await consumer.run({
  autoCommit: false,
  eachMessage: (payload) => new Promise((resolve) => messages.write(payload, resolve)),
})
onStop(() => consumer.disconnect().then(() => messages.end()))

await pipeline(messages, estimator).finally(() => consumer.disconnect())
