/** The adapter for kafkajs. */

import { UdcError } from '../../errors.js'
import { emptyBatch, type Adapter, type Health, type Subscription } from './adapter.js'
import type { KafkaClient, KafkaConsumer, Offset, TopicPartition } from './types.js'

type Failure = Error & { retryTime?: number }

interface Config {
  heartbeatInterval?: number
  maxWaitTimeInMs?: number
}

interface Events {
  'consumer.heartbeat': unknown
  'consumer.group_join': { memberAssignment: Record<string, number[]> }
  'consumer.crash': { error: Failure; restart: boolean }
  'consumer.end_batch_process': TopicPartition & {
    batchSize: number
    lastOffset: string
    highWatermark: string
  }
}

interface Consumer extends KafkaConsumer {
  stop(): Promise<void>
  on<Name extends keyof Events>(
    name: Name,
    listener: (event: { payload: Events[Name] }) => unknown,
  ): void
}

/** The pause before a restart if the error suggests none. It is the default of kafkajs. */
const RESTART_PAUSE_MS = 300

const CODEC_PACKAGES: Record<string, string> = {
  Snappy: 'kafkajs-snappy',
  LZ4: 'kafkajs-lz4',
  ZSTD: '@kafkajs/zstd',
}

/**
 * kafkajs decides whether a crashed consumer should restart, but this adapter carries the restart
 * out. A restart by kafkajs cannot be awaited, and `disconnect()` ignores a consumer that is still
 * joining its group, so that consumer would run on and hold its partitions.
 */
export class KafkajsAdapter implements Adapter {
  /** Each message names its partition. Without a partitioner kafkajs warns about its default. */
  readonly producerConfig = { createPartitioner: () => () => 0 }
  readonly contactIntervalMs: number
  private consumer?: Consumer
  /** Our partitions of each topic. It is undefined while the consumer is out of its group. */
  private assigned?: Record<string, number[]>
  /** The latest call of `run()`, which settles when the consumer has joined or crashed. */
  private joining?: Promise<void>
  private restartTimer?: NodeJS.Timeout
  private closed = false

  constructor(
    private readonly kafka: KafkaClient,
    private readonly config: Config = {},
  ) {
    // A heartbeat that is due waits for the fetch in progress. These are kafkajs's defaults.
    this.contactIntervalMs = (config.heartbeatInterval ?? 3000) + (config.maxWaitTimeInMs ?? 5000)
  }

  async consume(subscription: Subscription, health: Health): Promise<void> {
    const { groupId, topics, eachBatch, onCrash } = subscription
    const config = { ...this.config, groupId }
    const consumer = (this.consumer = this.kafka.consumer(config as never) as Consumer)
    const join = (): Promise<void> =>
      (this.joining = consumer.run({ eachBatch, ...{ autoCommit: false } }))

    consumer.on('consumer.heartbeat', () => health.onContact())
    consumer.on('consumer.group_join', ({ payload }) => {
      this.assigned = payload.memberAssignment
      health.onContact()
    })
    // This event is the only sign of a fetch that held nothing but control records.
    consumer.on('consumer.end_batch_process', ({ payload }) => {
      if (payload.batchSize > 0) return
      return eachBatch(emptyBatch(payload, payload.lastOffset, payload.highWatermark))
    })
    consumer.on('consumer.crash', async ({ payload: { error, restart } }) => {
      this.assigned = undefined
      if (!restart) return this.closed || onCrash(explainCodec(error) ?? error)
      // kafkajs sets the timer for its own restart just after this event, and `stop()` clears it.
      await Promise.resolve()
      await consumer.stop()
      if (this.closed) return
      const pauseMs = error.retryTime ?? RESTART_PAUSE_MS
      this.restartTimer = setTimeout(() => join().catch(onCrash), pauseMs)
      health.onRestart(error)
    })
    await consumer.connect()
    await consumer.subscribe({ topics, ...{ fromBeginning: true } })
    await join()
  }

  owns({ topic, partition }: TopicPartition): boolean {
    const { assigned } = this
    // kafkajs would drop the commit without a word, and it would pass for done.
    if (!assigned) {
      throw new UdcError('UDC_KAFKA_UNAVAILABLE', 'cannot commit: the consumer is not in its group')
    }
    return Object.hasOwn(assigned, topic) && assigned[topic].includes(partition)
  }

  commit(offsets: Offset[]): Promise<void> {
    return this.consumer!.commitOffsets(offsets)
  }

  async close(): Promise<void> {
    this.closed = true
    clearTimeout(this.restartTimer)
    await this.joining?.catch(() => {})
    await this.consumer?.disconnect()
  }
}

/** Turns the error for a missing compression codec into one that says what to install. */
function explainCodec(cause: Failure): UdcError | undefined {
  const codec = /(Snappy|LZ4|ZSTD) compression not implemented/.exec(cause.message)?.[1]
  if (!codec) return undefined
  const message =
    `a topic is compressed with ${codec.toLowerCase()}, which kafkajs cannot read by itself; ` +
    `install ${CODEC_PACKAGES[codec]} and set CompressionCodecs[CompressionTypes.${codec}] to ` +
    'its codec, or use @confluentinc/kafka-javascript'
  return new UdcError('UDC_UNSUPPORTED_INPUT', message, { cause })
}
