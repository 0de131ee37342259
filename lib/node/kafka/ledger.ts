// The reducer's record of the snapshot topic: which snapshots are incomplete, which wait to be
// merged, and which are merged. publisher.ts explains the keys and the rules for deleting them.

import { show, UdcError } from '../../errors.js'
import type { KafkaMessage } from './types.js'
import { messageError, textOf } from './messages.js'
import { allowance, PART_KEY, PARTITION } from './publisher.js'

interface Entry {
  parts: number
  /** Where it first appeared. */
  offset: number
  /** The keys that are not deleted. */
  keys: Set<string>
  /** Its parts by index, until it is merged. */
  held?: Map<number, Uint8Array>
}

/** What the snapshot topic holds, as far as it has been read. Reading a message twice is harmless. */
export class Ledger {
  private readonly entries = new Map<string, Entry>()
  private position = 0

  constructor(private readonly topic: string) {}

  read(message: KafkaMessage): void {
    const key = textOf(message.key ?? '')
    const [, id, part, parts] = PART_KEY.exec(key) ?? []
    const { value } = message
    const offset = (this.position = Number(message.offset))
    let entry = this.entries.get(id)
    if (value === null || value === undefined) {
      if (!entry?.keys.delete(key)) return
      entry.held?.delete(+part)
      if (entry.keys.size === 0) this.entries.delete(id)
      return
    }
    if (!(+part < +parts) || typeof value === 'string' || (entry && entry.parts !== +parts)) {
      const reason = `key ${show(key)} is not that of a snapshot; is this the snapshot topic?`
      throw this.locate(new UdcError('UDC_INVALID_MESSAGE', reason), offset)
    }
    if (!entry) {
      entry = { parts: +parts, offset, keys: new Set(), held: new Map() }
      this.entries.set(id, entry)
    }
    entry.keys.add(key)
    // The copy lets go of the rest of the client's fetch.
    entry.held?.set(+part, new Uint8Array(value))
  }

  /** The ids of the whole snapshots that are not merged yet. */
  waiting(): string[] {
    const whole = [...this.entries].filter(([, { held, parts }]) => held?.size === parts)
    return whole.map(([id]) => id)
  }

  /** Hands a waiting snapshot to `merge`, and from then on counts it as merged. */
  absorb(id: string, merge: (snapshot: Uint8Array) => void): void {
    const entry = this.entries.get(id)!
    const parts = Array.from({ length: entry.parts }, (_, part) => entry.held!.get(part)!)
    try {
      merge(Buffer.concat(parts))
    } catch (error) {
      throw error instanceof UdcError ? this.locate(error, entry.offset, `snapshot ${id}: `) : error
    }
    entry.held = undefined
  }

  /** The keys of each merged snapshot. */
  merged(): string[][] {
    return [...this.entries.values()].filter(({ held }) => !held).map(({ keys }) => [...keys])
  }

  /** The keys of snapshots that can no longer be finished. Ask only at the end of the topic. */
  abandoned(): string[] {
    return [...this.entries.values()].flatMap(({ held, parts, offset, keys }) =>
      held && held.size < parts && this.position - offset >= allowance(parts) ? [...keys] : [],
    )
  }

  private locate(error: UdcError, offset: number, prefix = ''): UdcError {
    const place = { topic: this.topic, partition: PARTITION, offset }
    return messageError(error.code, prefix + error.message, place, error)
  }
}
