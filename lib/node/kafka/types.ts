/** The parts of kafkajs and of @confluentinc/kafka-javascript that are alike in both. */

/** A message of any client: kafkajs, Confluent's or node-rdkafka. */
export interface KafkaMessage {
  key?: Uint8Array | string | null
  /** `null` in a tombstone. */
  value: Uint8Array | string | null
  offset?: string | number
  /** In milliseconds since the epoch. It is −1 if the message has none. */
  timestamp?: string | number
  topic?: string
  partition?: number
}

export interface TopicPartition {
  topic: string
  partition: number
}

export interface BatchPayload {
  batch: TopicPartition & {
    /** The offset after the partition's last. It is negative if the client does not know it. */
    highWatermark: string
    messages: (KafkaMessage & { offset: string })[]
    /** The last offset that was passed, which may be a transaction's control record. */
    lastOffset?(): string
  }
  heartbeat(): Promise<void>
  pause(): unknown
}

export interface Offset extends TopicPartition {
  /** The next one to read. */
  offset: string
}

export interface Connection {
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
  /** Without it, neither offsets nor the settings of the snapshot topic are checked. */
  admin?(): Connection
}

export interface ClientOptions {
  kafka: KafkaClient
  /** Goes to `kafka.consumer()`. The group, the first offset and auto-commit are set over it. */
  consumer?: object
  /** Goes to `kafka.producer()`. Acknowledgement by all replicas is set over it. */
  producer?: object
}
