// A worker that dies on cue: its parent names the step before which it is to be killed.
import { setTimeout as sleep } from 'node:timers/promises'
import { Kafka, logLevel, PartitionAssigners } from 'kafkajs'
import { runWorker } from 'udc-stream/kafka'

const { brokers, ...options } = JSON.parse(process.argv[2])
const real = new Kafka({ brokers, logLevel: logLevel.NOTHING })
const stop = new AbortController()
let fatalStep
process.on('message', (step) => process.send({ armed: (fatalStep = step) }))
process.on('disconnect', () => stop.abort())

function reach(step) {
  if (step === fatalStep) process.kill(process.pid, 'SIGKILL')
}

/** The mock refuses a member whose SyncGroup comes after the leader's, so the leader waits. */
function slowAssigner(config) {
  const assigner = PartitionAssigners.roundRobin(config)
  return { ...assigner, assign: (group) => sleep(1000).then(() => assigner.assign(group)) }
}

const kafka = {
  logger: () => real.logger(),
  producer(config) {
    const producer = real.producer(config)
    const send = (record) => {
      const [{ key, value }] = record.messages
      if (value && key.includes('/1/')) reach('second part')
      return producer.send(record)
    }
    return { ...producer, send }
  },
  consumer(config) {
    const consumer = real.consumer({ ...config, partitionAssigners: [slowAssigner] })
    consumer.on(consumer.events.GROUP_JOIN, ({ payload }) => {
      // A rebalance may end after the parent has disconnected to stop this worker.
      if (!process.connected) return
      process.send({ partitions: Object.values(payload.memberAssignment).flat() })
    })
    const commitOffsets = (offsets) => {
      reach('commit')
      return consumer.commitOffsets(offsets)
    }
    return { ...consumer, commitOffsets }
  },
}

await runWorker({ ...options, kafka, signal: stop.signal, onWarning() {} })
