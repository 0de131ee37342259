/**
 * The connection to Kafka that a worker or a reducer uses, whichever client library is behind it.
 */

import { invalidOption, UdcError } from '../../errors.js'
import type { Adapter, Subscription } from './adapter.js'
import { checkSnapshotTopic, AdminClient } from './admin.js'
import { ConfluentAdapter } from './confluent.js'
import { KafkajsAdapter } from './kafkajs.js'
import { PARTITION, type TopicOptions } from './snapshot-topic.js'
import type { ClientOptions, KafkaProducer, Offset } from './types.js'
import { reasonOf, type Warn } from './warnings.js'

/** How much later than usual a broker may answer before there is a warning. */
const GRACE_MS = 5000
/** How often the warning is repeated while the brokers stay silent. */
const REMINDER_MS = 60_000

/**
 * A consumer and a producer of either client, with warnings when the brokers fall silent. They are
 * made here and not passed in, because a consumer that commits by itself, as both do by default,
 * loses points.
 */
export class Client {
  readonly producer: KafkaProducer
  readonly adminClient: AdminClient
  private readonly adapter: Adapter
  private readonly snapshotTopic: string
  private silenceTimer?: NodeJS.Timeout
  private closed = false

  constructor(
    { kafka, consumer, producer, snapshotTopic }: ClientOptions & TopicOptions,
    private readonly warn: Warn,
  ) {
    if (typeof kafka?.consumer !== 'function' || typeof kafka.producer !== 'function') {
      const expected = 'a Kafka of kafkajs or @confluentinc/kafka-javascript'
      throw invalidOption('kafka', expected, kafka)
    }
    const topic = (this.snapshotTopic = checkName('snapshotTopic', snapshotTopic))
    // Only kafkajs has `logger()`. A wrong guess would fail, as each rejects the other's settings.
    this.adapter =
      'logger' in kafka
        ? new KafkajsAdapter(kafka, consumer ?? {})
        : new ConfluentAdapter(kafka, consumer ?? {}, { topic, partition: PARTITION })
    this.producer = kafka.producer({ ...producer, ...this.adapter.producerConfig } as never)
    this.adminClient = new AdminClient(kafka)
  }

  /**
   * Checks the snapshot topic, and connects the producer if it is needed. Call this first, because
   * a broker may create the topic as soon as it is used.
   */
  async open({ writes }: { writes: boolean }): Promise<void> {
    this.expectContact()
    const [warning] = await Promise.all([
      // The caller may lack the right to describe the topic, and can work without it.
      this.adminClient
        .query((admin) => checkSnapshotTopic(admin, this.snapshotTopic))
        .catch(() => {}),
      writes && this.producer.connect(),
    ])
    if (warning) this.warn(warning)
  }

  /** Joins the group, at the earliest offset where it has none, and commits only when told to. */
  consume(subscription: Subscription): Promise<void> {
    // An adapter reports control records from outside the client's loop, so batches are queued.
    let last: Promise<unknown> = Promise.resolve()
    const eachBatch: Subscription['eachBatch'] = (payload) => {
      const reading = last.then(() => subscription.eachBatch(payload))
      last = reading.catch(() => {})
      return reading
    }
    return this.adapter.consume(
      { ...subscription, eachBatch },
      {
        onContact: () => this.expectContact(),
        onRestart: (cause) => {
          const message = `the Kafka consumer failed and will start again: ${reasonOf(cause)}`
          this.warn(new UdcError('UDC_KAFKA_UNAVAILABLE', message, { cause }))
        },
      },
    )
  }

  /** Commits only for partitions that are still ours, so as not to undo another member's progress. */
  async commit(offsets: Offset[]): Promise<void> {
    const owned = offsets.filter((offset) => this.adapter.owns(offset))
    if (owned.length > 0) await this.adapter.commit(owned)
  }

  /** Never fails: by now everything that matters is acknowledged, or will be read again. */
  async close(): Promise<void> {
    this.closed = true
    clearTimeout(this.silenceTimer)
    await Promise.allSettled([this.adapter.close(), this.producer.disconnect()])
  }

  /** Restarts the timer that warns of silence. The warning repeats until a broker answers. */
  private expectContact(silentMs = 0, waitMs = this.adapter.contactIntervalMs + GRACE_MS): void {
    clearTimeout(this.silenceTimer)
    if (this.closed) return
    this.silenceTimer = setTimeout(() => {
      this.expectContact(silentMs + waitMs, REMINDER_MS)
      const message =
        `Kafka has not answered for ${Math.round((silentMs + waitMs) / 1000)} s, so estimates may ` +
        'be out of date; a broker is unreachable, or the group is slow to rebalance'
      this.warn(new UdcError('UDC_KAFKA_UNAVAILABLE', message))
    }, waitMs)
  }
}

/** Checks an option that names a topic or a group. */
export function checkName(option: string, name: unknown): string {
  if (typeof name === 'string' && name !== '') return name
  throw invalidOption(option, 'a name', name)
}
