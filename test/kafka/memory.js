import { setTimeout as sleep } from 'node:timers/promises'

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

  log(topic) {
    if (!this.logs.has(topic)) this.logs.set(topic, { end: 0, messages: [] })
    return this.logs.get(topic)
  }

  append(topic, messages) {
    const log = this.log(topic)
    const baseOffset = String(log.end)
    for (const { key = null, value } of messages) {
      const bytes = (text) => (text === null ? null : Buffer.from(text))
      log.messages.push({ key: bytes(key), value: bytes(value), offset: String(log.end++) })
    }
    return [{ baseOffset }]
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
    }
  }

  #consumer(groupId, ask) {
    const listeners = {}
    let topic, running, finished
    const poll = async (eachBatch) => {
      let next = this.commits.get(groupId) ?? 0
      for (; running; await sleep(1)) {
        const log = this.log(topic)
        const messages = log.messages.filter(({ offset }) => +offset >= next).slice(0, 20)
        if (messages.length === 0) continue
        next = +messages.at(-1).offset + 1
        const batch = { topic, partition: 0, highWatermark: String(log.end), messages }
        await eachBatch({ batch, heartbeat: async () => void this.heartbeats++, pause() {} })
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
