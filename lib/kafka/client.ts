import { invalidOption } from '../errors.js'

/** A message of any client: kafkajs, Confluent's or node-rdkafka. */
export interface KafkaMessage {
  key?: Uint8Array | string | null
  /** `null` in a tombstone. */
  value: Uint8Array | string | null
  offset?: string | number
  topic?: string
  partition?: number
}

export interface BatchPayload {
  batch: {
    topic: string
    partition: number
    highWatermark: string
    messages: (KafkaMessage & { offset: string })[]
  }
  heartbeat(): Promise<void>
  pause(): unknown
}

export interface Offset {
  topic: string
  partition: number
  /** The next one to read. */
  offset: string
}

interface Connection {
  connect(): Promise<void>
  disconnect(): Promise<void>
}

export interface KafkaConsumer extends Connection {
  subscribe(subscription: { topics: (string | RegExp)[] }): Promise<void>
  run(config: { eachBatch(payload: BatchPayload): Promise<void> }): Promise<void>
  commitOffsets(offsets: Offset[]): Promise<void>
}

export interface KafkaProducer extends Connection {
  send(record: {
    topic: string
    messages: { key: string; value: Buffer | null; partition: number }[]
  }): Promise<{ baseOffset?: string; offset?: string }[]>
}

/** A `Kafka` of kafkajs, or a `KafkaJS.Kafka` of @confluentinc/kafka-javascript. */
export interface KafkaClient {
  consumer(config: never): KafkaConsumer
  producer(config: never): KafkaProducer
}

export interface ClientOptions {
  kafka: KafkaClient
  /** Goes to `kafka.consumer()`. The group, the first offset and auto-commit are set over it. */
  consumer?: object
  /** Goes to `kafka.producer()`. Acknowledgement by all replicas is set over it. */
  producer?: object
}

export interface Subscription {
  groupId: string
  topics: (string | RegExp)[]
  eachBatch(payload: BatchPayload): Promise<void>
  /** The consumer has given up and will not restart. */
  onCrash(error: unknown): void
}

type Assignment = Record<string, number[]>
interface KafkajsConsumer {
  on(event: string, listener: (event: { payload: KafkajsEvent }) => void): void
}
type KafkajsEvent = { memberAssignment: Assignment; restart: boolean; error: unknown }
interface ConfluentConsumer {
  assignment(): { topic: string; partition: number }[]
}

/**
 * A consumer and a producer, and all that differs between the two clients. They are made here and
 * not passed in, because a consumer that commits by itself, as both do by default, loses points.
 */
export class Client {
  readonly producer: KafkaProducer
  private consumer?: KafkaConsumer
  private assigned: Assignment = {}
  /** Only kafkajs has `logger()`. Each client refuses the other's settings, so a mistake is loud. */
  private readonly kafkajs: boolean

  constructor(private readonly options: ClientOptions) {
    const { kafka, producer } = options
    if (typeof kafka?.consumer !== 'function' || typeof kafka.producer !== 'function') {
      const expected = 'a Kafka of kafkajs or @confluentinc/kafka-javascript'
      throw invalidOption('kafka', expected, kafka)
    }
    this.kafkajs = 'logger' in kafka
    // Each message names its partition. Without a partitioner kafkajs warns about its default.
    const fixed = this.kafkajs ? { createPartitioner: () => () => 0 } : { acks: -1 }
    this.producer = kafka.producer({ ...producer, ...fixed } as never)
  }

  /** Joins the group, at the earliest offset where it has none, and commits only when told to. */
  async consume({ groupId, topics, eachBatch, onCrash }: Subscription): Promise<void> {
    const given: { kafkaJS?: object } = this.options.consumer ?? {}
    const config = this.kafkajs
      ? { ...given, groupId }
      : {
          ...given,
          'group.id': groupId,
          'auto.offset.reset': 'earliest',
          'enable.auto.commit': false,
          kafkaJS: { ...given.kafkaJS, groupId, fromBeginning: true, autoCommit: false },
        }
    const consumer = (this.consumer = this.options.kafka.consumer(config as never))
    if (this.kafkajs) {
      const events = consumer as unknown as KafkajsConsumer
      events.on('consumer.group_join', ({ payload }) => (this.assigned = payload.memberAssignment))
      events.on('consumer.crash', ({ payload }) => payload.restart || onCrash(payload.error))
    }
    await consumer.connect()
    await consumer.subscribe({ topics, ...(this.kafkajs && { fromBeginning: true }) })
    await consumer.run({ eachBatch, ...(this.kafkajs && { autoCommit: false }) })
  }

  /** Leaves out partitions that went to another member, whose progress it would wind back. */
  async commit(offsets: Offset[]): Promise<void> {
    const owned = offsets.filter(({ topic, partition }) => this.owns(topic, partition))
    if (owned.length > 0) await this.consumer!.commitOffsets(owned)
  }

  /** Never fails: by now everything that matters is acknowledged, or will be read again. */
  async close(): Promise<void> {
    await Promise.allSettled([this.consumer?.disconnect(), this.producer.disconnect()])
  }

  private owns(topic: string, partition: number): boolean {
    if (this.kafkajs)
      return Object.hasOwn(this.assigned, topic) && this.assigned[topic].includes(partition)
    const assigned = (this.consumer as unknown as ConfluentConsumer).assignment()
    return assigned.some((other) => other.topic === topic && other.partition === partition)
  }
}

export function checkName(option: string, name: unknown): string {
  if (typeof name === 'string' && name !== '') return name
  throw invalidOption(option, 'a name', name)
}
