/**
 * The reducer's record of the snapshot topic: which snapshots are incomplete, which wait to be
 * merged, and which are merged. snapshot-topic.ts explains the keys and the rules for deletion.
 */

import { show, UdcError } from '../../errors.js'
import { messageError, textOf } from './messages.js'
import { maxOffsetSpan, PART_KEY, PARTITION } from './snapshot-topic.js'
import type { KafkaMessage } from './types.js'

/** One snapshot in the topic. */
interface Entry {
  parts: number
  /** The offset of the first part that was read. */
  offset: number
  /** The keys of its parts, except those that have been deleted. */
  keys: Set<string>
  /** The parts that have been read, by index. It is undefined once the snapshot is merged. */
  buffered?: Map<number, Uint8Array>
}

/** What the snapshot topic holds, as far as it has been read. Reading a message twice is harmless. */
export class SnapshotTracker {
  private readonly entries = new Map<string, Entry>()
  private position = 0

  constructor(private readonly topic: string) {}

  read(message: KafkaMessage): void {
    const key = textOf(message.key ?? '')
    const [, id, part, parts] = PART_KEY.exec(key) ?? []
    const { value } = message
    const offset = (this.position = Number(message.offset))
    let entry = this.entries.get(id)
    // A message with no value is a tombstone, which deletes its key.
    if (value === null || value === undefined) {
      if (!entry?.keys.delete(key)) return
      entry.buffered?.delete(+part)
      if (entry.keys.size === 0) this.entries.delete(id)
      return
    }
    if (!(+part < +parts) || typeof value === 'string' || (entry && entry.parts !== +parts)) {
      const reason = `key ${show(key)} is not that of a snapshot; is this the snapshot topic?`
      throw this.withPosition(new UdcError('UDC_INVALID_MESSAGE', reason), offset)
    }
    if (!entry) {
      entry = { parts: +parts, offset, keys: new Set(), buffered: new Map() }
      this.entries.set(id, entry)
    }
    entry.keys.add(key)
    // The value is copied, because it is a view that would keep the client's whole fetch in memory.
    entry.buffered?.set(+part, new Uint8Array(value))
  }

  /** The ids of the complete snapshots that are not merged yet. */
  waitingIds(): string[] {
    const complete = [...this.entries].filter(([, { buffered, parts }]) => buffered?.size === parts)
    return complete.map(([id]) => id)
  }

  /** Hands a waiting snapshot to `merge`, and from then on counts it as merged. */
  mergeWith(id: string, merge: (snapshot: Uint8Array) => void): void {
    const entry = this.entries.get(id)!
    const parts = Array.from({ length: entry.parts }, (_, part) => entry.buffered!.get(part)!)
    try {
      merge(Buffer.concat(parts))
    } catch (error) {
      throw error instanceof UdcError
        ? this.withPosition(error, entry.offset, `snapshot ${id}: `)
        : error
    }
    entry.buffered = undefined
  }

  /** The keys of each merged snapshot. */
  mergedKeys(): string[][] {
    return [...this.entries.values()]
      .filter(({ buffered }) => !buffered)
      .map(({ keys }) => [...keys])
  }

  /** The keys of snapshots that can never be complete. Call it only at the end of the topic. */
  abandonedKeys(): string[] {
    return [...this.entries.values()].flatMap(({ buffered, parts, offset, keys }) =>
      buffered && buffered.size < parts && this.position - offset >= maxOffsetSpan(parts)
        ? [...keys]
        : [],
    )
  }

  private withPosition(error: UdcError, offset: number, prefix = ''): UdcError {
    const position = { topic: this.topic, partition: PARTITION, offset }
    return messageError(error.code, prefix + error.message, position, error)
  }
}
