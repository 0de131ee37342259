// What the examples in this folder share. docs/scaling.md says how to run them.
import { Kafka, logLevel } from 'kafkajs'

const { KAFKA_BROKERS, TOPIC = 'airports', SNAPSHOT_TOPIC = 'airports-udc' } = process.env
if (!KAFKA_BROKERS) {
  console.error('Set KAFKA_BROKERS to host:port. docs/scaling.md shows how to start a mock broker.')
  process.exit(2)
}

export const kafka = new Kafka({ brokers: KAFKA_BROKERS.split(','), logLevel: logLevel.ERROR })
export const topic = TOPIC
export const snapshotTopic = SNAPSHOT_TOPIC
export const consumer = { sessionTimeout: 6000, heartbeatInterval: 500, maxWaitTimeInMs: 500 }

export function onStop(listener) {
  process.once('SIGINT', listener).once('SIGTERM', listener)
}
