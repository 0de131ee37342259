// Writes snapshots to the snapshot topic, in parts if they are large, and deletes superseded ones.

import { randomUUID } from 'node:crypto'
import { integerIn } from '../../validation.js'
import { invalidOption, UdcError } from '../../errors.js'
import type { KafkaProducer } from './types.js'

/*
 * The snapshot topic is one compacted partition, and three rules keep it whole and small:
 *
 * 1. No key is written twice. Each snapshot has a random id and a key for each of its parts, so
 *    neither a worker that takes over nor a zombie can overwrite anything.
 * 2. A whole snapshot is deleted only once a later one that contains it has been acknowledged.
 * 3. A snapshot counts as published only if it all landed within `allowance` offsets. So one that
 *    is still partial further on has no commit resting on it, and can go. No clock is trusted.
 */

export const PARTITION = 0
export const PART_KEY = /^([0-9a-f-]{36})\/(\d{1,8})\/(\d{1,8})$/

/** The number of offsets within which all parts of a snapshot must land, by rule 3. */
export function allowance(parts: number): number {
  return 1000 * parts
}

/** Room in a message for its key and Kafka's framing. */
const FRAMING_BYTES = 512
const TOMBSTONE_BYTES = 128

export interface TopicOptions {
  /** A compacted topic that serves one group of workers. Only its partition 0 is used. */
  snapshotTopic: string
  /** Larger snapshots go in parts. Default 1,000,000, which brokers and clients take by default. */
  maxMessageBytes?: number
}

/** Writes ever larger snapshots of one sketch, and deletes what they supersede. */
export class Publisher {
  readonly topic: string
  private readonly partBytes: number
  /** The keys of our last snapshot, and of any attempts since. */
  private written: string[] = []
  private readonly obsolete = new Set<string>()

  constructor(
    private readonly producer: KafkaProducer,
    { snapshotTopic, maxMessageBytes }: TopicOptions,
  ) {
    this.topic = snapshotTopic
    const limit = integerIn('maxMessageBytes', maxMessageBytes, 1024, 2 ** 30) ?? 1_000_000
    this.partBytes = limit - FRAMING_BYTES
  }

  /** Resolves once all of a snapshot, which must contain our earlier ones, is acknowledged. */
  async publish(snapshot: Uint8Array): Promise<void> {
    const id = randomUUID()
    const bytes = Buffer.from(snapshot.buffer, snapshot.byteOffset, snapshot.length)
    const parts = Math.ceil(bytes.length / this.partBytes)
    const earlier = this.written.length
    // A retried send may land twice, so only a message before the first part bounds its offset.
    const start = await this.send([`${id}/start`], null)
    let end = start
    for (let part = 0; part < parts; part++) {
      const key = `${id}/${part}/${parts}`
      this.written.push(key)
      end = await this.send(
        [key],
        bytes.subarray(part * this.partBytes, (part + 1) * this.partBytes),
      )
    }
    if (parts > 1 && end - start >= allowance(parts)) {
      throw this.refuse(`its ${parts} parts were spread over ${end - start} offsets`)
    }
    this.retire(this.written.splice(0, earlier))
  }

  /** Marks keys for `sweep`. */
  retire(keys: Iterable<string>): void {
    for (const key of keys) this.obsolete.add(key)
  }

  /** Deletes the retired keys. What it fails to delete waits for the next call. */
  async sweep(): Promise<void> {
    const keys = [...this.obsolete]
    const step = Math.floor(this.partBytes / TOMBSTONE_BYTES)
    for (let at = 0; at < keys.length; at += step) {
      const some = keys.slice(at, at + step)
      await this.send(some, null)
      for (const key of some) this.obsolete.delete(key)
    }
  }

  /** Gives the offset of the first message. */
  private async send(keys: string[], value: Buffer | null): Promise<number> {
    const messages = keys.map((key) => ({ key, value, partition: PARTITION }))
    const [receipt] = await this.producer.send({ topic: this.topic, messages })
    const offset = Number(receipt?.baseOffset ?? receipt?.offset)
    if (offset >= 0) return offset
    throw this.refuse('the broker did not acknowledge it with an offset')
  }

  private refuse(reason: string): UdcError {
    const { topic } = this
    const message = `cannot publish a snapshot to ${topic}: ${reason}`
    return new UdcError('UDC_PUBLISH_FAILED', message, { topic })
  }
}

export function checkName(option: string, name: unknown): string {
  if (typeof name === 'string' && name !== '') return name
  throw invalidOption(option, 'a name', name)
}
