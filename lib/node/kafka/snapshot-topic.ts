/**
 * The protocol of the snapshot topic, which workers and reducers share.
 *
 * The topic is one compacted partition. A snapshot may be larger than a message, so it is written
 * in parts. It has a random id, and part i of n has the key `ID/i/n`. Three rules keep the topic
 * small and make sure that no point is lost:
 *
 * 1. No key is written twice. So neither a worker that takes over a partition, nor one that has
 *    lost its partition without knowing it (a zombie), can overwrite another's points.
 * 2. A complete snapshot is deleted only after a later one that contains it is acknowledged.
 * 3. A snapshot counts as published only if all its parts land within `maxOffsetSpan` offsets.
 *    If a snapshot is still incomplete beyond that, no worker can have committed offsets because
 *    of it, so it may be deleted. The rule counts offsets so that no clock has to be trusted.
 */

export const PARTITION = 0

/** Matches the key of a part. It captures the id, the part's index and the number of parts. */
export const PART_KEY = /^([0-9a-f-]{36})\/(\d{1,8})\/(\d{1,8})$/

/** It leaves room for other writers' messages between the parts. All writers must agree on it. */
const MAX_OFFSETS_PER_PART = 1000

export interface TopicOptions {
  /** A compacted topic that serves one group of workers. Only its partition 0 is used. */
  snapshotTopic: string
  /** A larger snapshot is sent in parts. Default 1,000,000, which Kafka accepts by default. */
  maxMessageBytes?: number
}

export function partKey(id: string, part: number, parts: number): string {
  return `${id}/${part}/${parts}`
}

/** The number of offsets within which all parts of a snapshot must land, by rule 3. */
export function maxOffsetSpan(parts: number): number {
  return MAX_OFFSETS_PER_PART * parts
}
