// Turns Kafka messages into points for the worker and for `parseMessages`. It decodes each message,
// retries a decoder that fails for a while, and stops at a bad message or skips it.

import { setTimeout as sleep } from 'node:timers/promises'
import { oneOf } from '../../validation.js'
import { invalidOption, show, UdcError, type UdcErrorCode } from '../../errors.js'
import { RecordReader, type RecordOptions } from '../../formats/index.js'
import { batchLength, isBatch, type PointBatch } from '../../points.js'
import type { KafkaMessage } from './types.js'
import { reasonOf, type Warn } from './warnings.js'

/** How to find the points in a message. Columns and fields are recognised as they are in files. */
export interface MessageOptions extends Omit<RecordOptions, 'format' | 'encoding' | 'file'> {
  /** By default a value that starts with `{` or `[` is JSON, and any other is CSV. */
  format?: 'json' | 'csv'
  /**
   * For other encodings. It gives, or resolves to, what `JSON.parse` might (a record, a list of
   * them, GeoJSON), a batch, or `null` to skip the message. It never sees a tombstone.
   *
   * If it throws, the message is bad, unless the error's `code` is `'UDC_TRANSIENT_FAILURE'`. Then
   * the message is tried again until it is decoded or reading is stopped, and is never skipped.
   */
  decode?(value: Buffer, message: KafkaMessage): unknown
}

export interface MessageCounts {
  /** All messages that were read, including tombstones and bad ones. */
  messages: number
  points: number
  tombstones: number
  /** Records without a coordinate. */
  missing: number
  /** Messages skipped under `onInvalid: 'skip'`. */
  invalid: number
}

export type Place = Pick<KafkaMessage, 'topic' | 'partition' | 'offset'>

export interface MessageSink {
  /** Takes all of a message's points, or throws and takes none. */
  add(batch: PointBatch): unknown
  onSkip(error: UdcError): unknown
  /** It is called for each attempt to decode that will be repeated, and if no points come. */
  warn: Warn
  /** Whether a fault lies with the options, so that skipping would throw good messages away. */
  blamesOptions?(batch: PointBatch): boolean
}

/** How often to offer the client a heartbeat while a message waits for its decoder. */
export const HEARTBEAT_MS = 1000

/** The result of one attempt to decode a message. */
type Outcome = { record: unknown } | { error: unknown }

const JSON_START = /^\s*(?:[[{]|null\s*$)/
const FIRST_RETRY_MS = 100
const LONGEST_RETRY_MS = 5000
/** After this many records without any point, the topic or the options are probably wrong. */
const MAX_WITHOUT_POINTS = 100

/** Hands the points of each message to a sink, and counts the messages that have none. */
export class MessageReader {
  private readonly records: RecordReader
  private readonly tally = { messages: 0, points: 0, tombstones: 0, missing: 0, invalid: 0 }
  private warnedOfNoPoints = false

  constructor(
    private readonly options: MessageOptions,
    private readonly sink: MessageSink,
  ) {
    const { format, decode, onInvalid, ...fields } = options
    oneOf('format', format, ['json', 'csv'])
    oneOf('onInvalid', onInvalid, ['error', 'skip'])
    if (decode !== undefined && typeof decode !== 'function') {
      throw invalidOption('decode', 'a function', decode)
    }
    this.records = new RecordReader(fields)
  }

  get counts(): MessageCounts {
    return { ...this.tally, missing: this.tally.missing + this.records.missing }
  }

  /**
   * Returns a promise only if the decoder does, or has to be retried. `place` stands in for what the
   * message lacks. If `signal` ends the wait, the promise rejects and the message is not counted.
   */
  read(message: KafkaMessage, place: Place, signal: AbortSignal): Promise<void> | void {
    if (message.value === null) {
      this.tally.messages++
      return void this.tally.tombstones++
    }
    const outcome = this.decode(message)
    if (outcome instanceof Promise || isTransient(outcome)) {
      return this.retry(outcome, message, place, signal)
    }
    this.finish(outcome, message, place)
  }

  private decode(message: KafkaMessage): Outcome | Promise<Outcome> {
    const { value } = message
    try {
      if (typeof value !== 'string' && !(value instanceof Uint8Array)) {
        throw new Error(`its value must be bytes, text or null; received ${show(value)}`)
      }
      const decoded = this.options.decode
        ? this.options.decode(bufferOf(value), message)
        : this.parse(value)
      if (!isThenable(decoded)) return { record: decoded }
      return Promise.resolve(decoded).then(
        (record) => ({ record }),
        (error: unknown) => ({ error }),
      )
    } catch (error) {
      return { error }
    }
  }

  /** Waits for the first attempt, and makes more for as long as the failures are transient. */
  private async retry(
    first: Outcome | Promise<Outcome>,
    message: KafkaMessage,
    place: Place,
    signal: AbortSignal,
  ): Promise<void> {
    let outcome = await unlessAborted(first, signal)
    let pause = FIRST_RETRY_MS
    while ('error' in outcome && isTransient(outcome)) {
      const reason = `decoding will be tried again in ${pause} ms: ${reasonOf(outcome.error)}`
      const where = { ...place, offset: message.offset }
      this.sink.warn(messageError('UDC_TRANSIENT_FAILURE', reason, where, outcome.error))
      await sleep(pause, undefined, { signal })
      pause = Math.min(2 * pause, LONGEST_RETRY_MS)
      outcome = await unlessAborted(this.decode(message), signal)
    }
    this.finish(outcome, message, place)
  }

  private finish(outcome: Outcome, message: KafkaMessage, place: Place): void {
    this.tally.messages++
    if ('error' in outcome) this.reject(outcome.error, message, place)
    else this.accept(outcome.record, message, place)
    if (this.tally.points === 0) this.warnOfNoPoints(place)
  }

  /** One record without a point is normal, so a mistyped option shows only in the counts. */
  private warnOfNoPoints({ topic }: Place): void {
    const { missing, invalid } = this.counts
    if (this.warnedOfNoPoints || missing + invalid < MAX_WITHOUT_POINTS) return
    this.warnedOfNoPoints = true
    const reason =
      `no points so far, but ${missing} records with a missing coordinate and ${invalid} invalid ` +
      'messages; check the topic and the options x, y and header'
    this.sink.warn(messageError('UDC_NO_POINTS', reason, { topic }, undefined))
  }

  private parse(value: Uint8Array | string): unknown {
    const text = textOf(value).replace(/^\ufeff/, '')
    const { format = JSON_START.test(text) ? 'json' : 'csv' } = this.options
    return format === 'json' ? JSON.parse(text) : this.records.csv(text)
  }

  private accept(record: unknown, message: KafkaMessage, place: Place): void {
    if (record === null || record === undefined) return void this.tally.missing++
    let batch: PointBatch | undefined
    try {
      batch = isBatch(record) ? record : this.records.json(record)
      if (batch.coords.length > 0) this.sink.add(batch)
      this.tally.points += batchLength(batch)
    } catch (error) {
      this.reject(error, message, place, batch && this.sink.blamesOptions?.(batch))
    }
  }

  private reject(cause: unknown, { offset }: KafkaMessage, place: Place, fatal = false): void {
    // The place in the topic says more than the sketch's count of records.
    const reason = reasonOf(cause).replace(/^record \d+: /, '')
    const { topic, partition } = place
    const error = messageError('UDC_INVALID_MESSAGE', reason, { topic, partition, offset }, cause)
    fatal ||= this.records.blamesOptions(cause)
    if (fatal || this.options.onInvalid !== 'skip') throw error
    this.tally.invalid++
    this.sink.onSkip(error)
  }
}

/** Separates the options for reading messages from the rest. `dimensions` belongs to both. */
export function splitMessageOptions<T extends MessageOptions>(
  options: T,
): [MessageOptions, Omit<T, Exclude<keyof MessageOptions, 'dimensions'>>] {
  const { x, y, columns, header, delimiter, decimal, format, decode, onInvalid, ...rest } = options
  const { dimensions } = options
  return [
    { x, y, columns, header, delimiter, decimal, format, decode, onInvalid, dimensions },
    rest,
  ]
}

/** Makes an error whose message starts with the topic, partition and offset, where known. */
export function messageError(
  code: UdcErrorCode,
  reason: string,
  { topic, partition, offset }: Place,
  cause: unknown,
): UdcError {
  const known = Object.entries({ topic, partition, offset: offset?.toString() }).filter(
    ([, value]) => value !== undefined,
  )
  const where = known.map((pair) => pair.join(' ')).join(', ') || 'message'
  // JSON.parse quotes the bytes that it stumbled on.
  const message = `${where}: ${reason}`.replace(/\p{Cc}/gu, '\ufffd')
  return new UdcError(code, message, { ...Object.fromEntries(known), cause })
}

export function textOf(value: Uint8Array | string): string {
  return typeof value === 'string' ? value : bufferOf(value).toString()
}

function bufferOf(value: Uint8Array | string): Buffer {
  if (typeof value === 'string') return Buffer.from(value)
  return Buffer.isBuffer(value) ? value : Buffer.from(value.buffer, value.byteOffset, value.length)
}

function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | null | undefined)?.then === 'function'
}

/** It goes by the code and not the class, since a program may hold two copies of this package. */
function isTransient(outcome: Outcome): boolean {
  if (!('error' in outcome)) return false
  return (outcome.error as { code?: unknown } | null | undefined)?.code === 'UDC_TRANSIENT_FAILURE'
}

/** Waits for the outcome, but rejects as soon as the signal is aborted. */
function unlessAborted(outcome: Outcome | Promise<Outcome>, signal: AbortSignal): Promise<Outcome> {
  return new Promise((resolve, reject) => {
    signal.throwIfAborted()
    const abort = (): void => reject(signal.reason)
    signal.addEventListener('abort', abort)
    void Promise.resolve(outcome).then((settled) => {
      signal.removeEventListener('abort', abort)
      resolve(settled)
    })
  })
}
