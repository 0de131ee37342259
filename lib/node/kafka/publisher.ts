/**
 * Writes snapshots to the snapshot topic, in parts if they are large, and deletes superseded ones.
 */

import { randomUUID } from 'node:crypto'
import { UdcError } from '../../errors.js'
import { integerIn } from '../../validation.js'
import { maxOffsetSpan, partKey, PARTITION, type TopicOptions } from './snapshot-topic.js'
import type { KafkaProducer } from './types.js'

/** Room in a message for its key and Kafka's framing. */
const FRAMING_BYTES = 512
/** Room in a request for one tombstone, which is a key of at most 54 bytes and its framing. */
const TOMBSTONE_BYTES = 128
/** The default of `maxMessageBytes`. Brokers and clients accept this size by default. */
const DEFAULT_MESSAGE_BYTES = 1_000_000

/** Publishes successive snapshots of one sketch, by the rules in snapshot-topic.ts. */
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
    const limit =
      integerIn('maxMessageBytes', maxMessageBytes, 1024, 2 ** 30) ?? DEFAULT_MESSAGE_BYTES
    this.partBytes = limit - FRAMING_BYTES
  }

  /** Resolves once every part is acknowledged. The snapshot must contain all our earlier ones. */
  async publish(snapshot: Uint8Array): Promise<void> {
    const id = randomUUID()
    const bytes = Buffer.from(snapshot.buffer, snapshot.byteOffset, snapshot.length)
    const parts = Math.ceil(bytes.length / this.partBytes)
    const earlier = this.written.length
    // A send that the client retries may land twice, and only the second offset is reported. So a
    // tombstone is sent first, as a marker that is certain to come before every part.
    const start = await this.send([`${id}/start`], null)
    let end = start
    for (let part = 0; part < parts; part++) {
      const key = partKey(id, part, parts)
      this.written.push(key)
      end = await this.send(
        [key],
        bytes.subarray(part * this.partBytes, (part + 1) * this.partBytes),
      )
    }
    if (parts > 1 && end - start >= maxOffsetSpan(parts)) {
      throw this.publishError(`its ${parts} parts were spread over ${end - start} offsets`)
    }
    this.markObsolete(this.written.splice(0, earlier))
  }

  /** Marks keys to be deleted by the next call of `deleteObsolete`. */
  markObsolete(keys: Iterable<string>): void {
    for (const key of keys) this.obsolete.add(key)
  }

  /** Writes tombstones for the obsolete keys. If that fails, the rest wait for the next call. */
  async deleteObsolete(): Promise<void> {
    const keys = [...this.obsolete]
    const keysPerSend = Math.floor(this.partBytes / TOMBSTONE_BYTES)
    for (let at = 0; at < keys.length; at += keysPerSend) {
      const chunk = keys.slice(at, at + keysPerSend)
      await this.send(chunk, null)
      for (const key of chunk) this.obsolete.delete(key)
    }
  }

  /** Sends the value under each key, and returns the offset of the first message. */
  private async send(keys: string[], value: Buffer | null): Promise<number> {
    const messages = keys.map((key) => ({ key, value, partition: PARTITION }))
    const [receipt] = await this.producer.send({ topic: this.topic, messages })
    const offset = Number(receipt?.baseOffset ?? receipt?.offset)
    if (offset >= 0) return offset
    throw this.publishError('the broker did not acknowledge it with an offset')
  }

  private publishError(reason: string): UdcError {
    const { topic } = this
    const message = `cannot publish a snapshot to ${topic}: ${reason}`
    return new UdcError('UDC_PUBLISH_FAILED', message, { topic })
  }
}
