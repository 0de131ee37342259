import { setTimeout as sleep } from 'node:timers/promises'
import Batch from 'kafkajs/src/consumer/batch.js'

/**
 * A broker in memory, for what the mock cluster cannot do: compaction, and failing on cue. Each
 * consumer is given every partition, so two in one group are an owner and its zombie.
 */
export class MemoryBroker {
  logs = new Map()
  commits = new Map()
  /** Awaited with each send and commit. It may throw, and may call `perform` to act all the same. */
  intercept = (request, perform) => perform()
  heartbeats = 0
  /** While this is set, consumers get neither messages nor answers to their heartbeats. */
  silent = false
  /** Consumers get no message at this offset or later. */
  withheldFrom = Infinity
  /** The settings of every topic. */
  config = { 'cleanup.policy': 'compact' }

  constructor() {
    this.log('snapshots')
  }

  log(topic) {
    if (!this.logs.has(topic)) this.logs.set(topic, { start: 0, end: 0, messages: [] })
    return this.logs.get(topic)
  }

  append(topic, messages) {
    const log = this.log(topic)
    const baseOffset = String(log.end)
    for (const { key = null, value, timestamp, isControlRecord } of messages) {
      const bytes = (text) => (text === null ? null : Buffer.from(text))
      const offset = String(log.end++)
      log.messages.push({
        key: bytes(key),
        value: bytes(value),
        offset,
        timestamp,
        isControlRecord,
      })
    }
    return [{ baseOffset }]
  }

  /** Deletes the messages before an offset, as retention does. */
  expire(topic, start) {
    const log = this.log(topic)
    log.start = start
    log.messages = log.messages.filter(({ offset }) => +offset >= start)
  }

  /** Keeps the last message of each key, and no tombstone but the last message, as Kafka may. */
  compact(topic) {
    const log = this.log(topic)
    const last = new Map(log.messages.map((message) => [String(message.key), message]))
    const stays = (message) => last.get(String(message.key)) === message && message.value !== null
    log.messages = log.messages.filter(
      (message) => stays(message) || +message.offset === log.end - 1,
    )
    return log.messages.filter(({ value }) => value !== null)
  }

  /** A client shaped like kafkajs's. */
  client(name) {
    const idle = async () => {}
    const ask = async (request, perform) => this.intercept({ name, ...request }, perform)
    return {
      logger() {},
      producer: () => ({
        connect: idle,
        disconnect: idle,
        send: ({ topic, messages }) => ask({ messages }, () => this.append(topic, messages)),
      }),
      consumer: ({ groupId }) => this.#consumer(groupId, ask),
      admin: () => ({
        connect: idle,
        disconnect: idle,
        listTopics: async () => [...this.logs.keys()],
        fetchTopicOffsets: async (topic) => {
          const { start, end } = this.log(topic)
          return [{ partition: 0, low: String(start), high: String(end) }]
        },
        fetchOffsets: async ({ groupId, topics }) => {
          const partitions = [{ partition: 0, offset: String(this.commits.get(groupId) ?? -1) }]
          return topics.map((topic) => ({ topic, partitions }))
        },
        describeConfigs: async () => {
          const entry = ([configName, configValue]) => ({ configName, configValue })
          return { resources: [{ configEntries: Object.entries(this.config).map(entry) }] }
        },
      }),
    }
  }

  #consumer(groupId, ask) {
    const listeners = {}
    let topic, running, finished
    const poll = async (eachBatch) => {
      let next = this.commits.get(groupId) ?? 0
      for (; running; await sleep(1)) {
        if (this.silent) continue
        listeners['consumer.heartbeat']?.({})
        const log = this.log(topic)
        // kafkajs commits -2, which stands for "earliest", if the offset that it wants is gone.
        if (next < log.start && this.commits.has(groupId)) this.commits.set(groupId, -2)
        next = Math.max(next, log.start)
        const messages = log.messages.filter(({ offset }) => +offset >= next).slice(0, 20)
        if (messages.length === 0 || next >= this.withheldFrom) continue
        const place = { topic, partition: 0, highWatermark: String(log.end) }
        const batch = new Batch(topic, next, { ...place, messages })
        if (batch.isEmpty()) {
          const payload = { ...place, batchSize: 0, lastOffset: batch.lastOffset() }
          listeners['consumer.end_batch_process']?.({ payload })
        } else {
          await eachBatch({ batch, heartbeat: async () => void this.heartbeats++, pause() {} })
        }
        next = +batch.lastOffset() + 1
      }
    }
    return {
      on: (event, listener) => (listeners[event] = listener),
      async connect() {},
      subscribe: async ({ topics }) => ([topic] = topics),
      async run({ eachBatch }) {
        listeners['consumer.group_join']({ payload: { memberAssignment: { [topic]: [0] } } })
        running = true
        finished = poll(eachBatch)
      },
      commitOffsets: ([{ offset }]) => ask({ offset }, () => this.commits.set(groupId, +offset)),
      async disconnect() {
        running = false
        await finished
      },
    }
  }
}
