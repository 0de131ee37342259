/** The adapter for @confluentinc/kafka-javascript. */

import { emptyBatch, type Adapter, type Health, type Subscription } from './adapter.js'
import type { KafkaClient, KafkaConsumer, Offset, TopicPartition } from './types.js'

interface Consumer extends KafkaConsumer {
  assignment(): TopicPartition[]
  committed(partitions: TopicPartition[], timeoutMs: number): Promise<unknown>
  /** The consumer of librdkafka. Only it knows of the control records that were passed. */
  _getInternalClient?(): {
    position(): (TopicPartition & { offset?: number })[]
    getWatermarkOffsets(topic: string, partition: number): { highOffset: number }
  }
}

/** The pause between polls. It is well above the second for which the client may hold messages. */
const POLL_MS = 3000

/**
 * Confluent's client reconnects by itself and has no events, so the adapter polls it to learn
 * whether a broker answers and how far it has read.
 */
export class ConfluentAdapter implements Adapter {
  readonly producerConfig = { acks: -1 }
  readonly contactIntervalMs = 2 * POLL_MS
  private consumer?: Consumer
  private timer?: NodeJS.Timeout
  private probing = false
  /** The positions at the last poll. They are forgotten whenever a batch has been read. */
  private lastPositions?: string
  private batchesInProgress = 0

  /** `probed` is any partition that the client may describe. */
  constructor(
    private readonly kafka: KafkaClient,
    private readonly config: { kafkaJS?: object } = {},
    private readonly probed: TopicPartition,
  ) {}

  async consume({ groupId, topics, eachBatch }: Subscription, health: Health): Promise<void> {
    const config = {
      ...this.config,
      'group.id': groupId,
      'auto.offset.reset': 'earliest',
      'enable.auto.commit': false,
      kafkaJS: { ...this.config.kafkaJS, groupId, fromBeginning: true, autoCommit: false },
    }
    const consumer = (this.consumer = this.kafka.consumer(config as never) as Consumer)
    await consumer.connect()
    await consumer.subscribe({ topics })
    await consumer.run({
      eachBatch: (payload) => {
        this.batchesInProgress++
        return eachBatch(payload).finally(() => {
          this.batchesInProgress--
          this.lastPositions = undefined
        })
      },
    })
    health.onContact()
    this.timer = setInterval(() => {
      // A poll that fails shows as silence, which the caller reports.
      this.probe(health).catch(() => {})
      this.reportPositions(eachBatch).catch(() => {})
    }, POLL_MS)
  }

  owns({ topic, partition }: TopicPartition): boolean {
    const assigned = this.consumer!.assignment()
    return assigned.some((other) => other.topic === topic && other.partition === partition)
  }

  commit(offsets: Offset[]): Promise<void> {
    return this.consumer!.commitOffsets(offsets)
  }

  async close(): Promise<void> {
    clearInterval(this.timer)
    await this.consumer?.disconnect()
  }

  /** Asks for a committed offset, because that takes an answer from the group's coordinator. */
  private async probe(health: Health): Promise<void> {
    if (this.probing) return
    this.probing = true
    try {
      await this.consumer!.committed([this.probed], POLL_MS)
      health.onContact()
    } finally {
      this.probing = false
    }
  }

  /**
   * librdkafka's position runs ahead of the batches by what the client has buffered. It is trusted
   * only after it has stood still for a whole poll in which no batch was read.
   */
  private async reportPositions(eachBatch: Subscription['eachBatch']): Promise<void> {
    const inner = this.consumer!._getInternalClient?.()
    if (!inner || this.batchesInProgress > 0) return
    const positions = inner.position()
    const before = this.lastPositions
    this.lastPositions = JSON.stringify(positions)
    if (this.lastPositions !== before) return
    for (const { topic, partition, offset = -1 } of positions) {
      const { highOffset } = inner.getWatermarkOffsets(topic, partition)
      if (offset <= 0 || offset !== highOffset) continue
      await eachBatch(emptyBatch({ topic, partition }, `${offset - 1}`, `${highOffset}`))
    }
  }
}
