/**
 * The interface that hides the differences between kafkajs and Confluent's client. It is
 * implemented in kafkajs.ts and confluent.ts.
 */

import type { BatchPayload, Offset, TopicPartition } from './types.js'

export interface Subscription {
  groupId: string
  topics: (string | RegExp)[]
  /** A batch has no messages if the consumer passed only control records or aborted messages. */
  eachBatch(payload: BatchPayload): Promise<void>
  /** The consumer has given up and will not restart. */
  onCrash(error: unknown): void
}

/** How an adapter reports on its connection. */
export interface Health {
  /** A broker has answered. */
  onContact(): void
  /** The consumer has failed, and is about to start again. */
  onRestart(cause: unknown): void
}

export interface Adapter {
  /** These settings override the caller's settings for the producer. */
  readonly producerConfig: object
  /** The longest time that a healthy consumer takes between two calls of `onContact`. */
  readonly contactIntervalMs: number
  /** Joins the group, at the earliest offset where it has none, and commits only when told to. */
  consume(subscription: Subscription, health: Health): Promise<void>
  /** Whether the group has assigned this partition to our consumer. */
  owns(partition: TopicPartition): boolean
  commit(offsets: Offset[]): Promise<void>
  /** Resolves once the consumer has left its group for good. */
  close(): Promise<void>
}

/** A batch that says only how far a partition has been read. */
export function emptyBatch(
  { topic, partition }: TopicPartition,
  lastOffset: string,
  highWatermark: string,
): BatchPayload {
  const batch = { topic, partition, highWatermark, messages: [], lastOffset: () => lastOffset }
  return { batch, heartbeat: async () => {}, pause() {} }
}

/** The offset that follows a batch. */
export function offsetAfter(batch: BatchPayload['batch']): number {
  return Number(batch.lastOffset?.() ?? batch.messages.at(-1)?.offset) + 1
}
