/**
 * Turns Kafka messages into points for the worker and for `parseMessages`. It decodes each message,
 * retries a decoder that fails for a while, and stops at a bad message or skips it.
 */

import { setTimeout as sleep } from 'node:timers/promises'
import { invalidOption, show, UdcError, type UdcErrorCode } from '../../errors.js'
import { RecordReader, type RecordOptions } from '../../formats/index.js'
import { quoteLongIntegers, withoutSpecialNumbers } from '../../formats/json/parse.js'
import type { Column, Target } from '../../formats/settings.js'
import { batchLength, isBatch, type PointBatch } from '../../points.js'
import { oneOf } from '../../validation.js'
import { isMessageField, withMessageFields } from './message-fields.js'
import type { KafkaMessage } from './types.js'
import { reasonOf, type Warn } from './warnings.js'

/** How to find the points in a message. Columns and fields are recognised as they are in files. */
export interface MessageOptions extends Omit<RecordOptions, 'format' | 'encoding' | 'file'> {
  /** By default a value that starts with `{` or `[` is JSON, and any other is CSV. */
  format?: 'json' | 'csv'
  /**
   * For other encodings. It returns, or resolves to, what `JSON.parse` might (a record, a list of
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
  /** Records without a coordinate or, for a worker, without the field of `by` or `time`. */
  missing: number
  /** Messages skipped under `onInvalid: 'skip'`. */
  invalid: number
}

export type MessagePosition = Pick<KafkaMessage, 'topic' | 'partition' | 'offset'>

export interface MessageSink {
  /** Takes all of a message's points, or throws and takes none. */
  add(batch: PointBatch): unknown
  onSkip(error: UdcError): unknown
  /** It is called for each attempt to decode that will be repeated, and if no points come. */
  warn: Warn
  /** Whether the options are why a batch was rejected. Skipping it would then discard good data. */
  blamesOptions?(batch: PointBatch, error: unknown): boolean
}

/** How often to offer the client a heartbeat while a message waits for its decoder. */
export const HEARTBEAT_MS = 1000

/** The result of one attempt to decode a message. */
type DecodeResult = { record: unknown } | { error: unknown }

const JSON_START = /^\s*(?:[[{]|null\s*$)/
const FIRST_RETRY_MS = 100
const LONGEST_RETRY_MS = 5000
/** After this many records without any point, the topic or the options are probably wrong. */
const MAX_RECORDS_WITHOUT_POINTS = 100

/** Hands the points of each message to a sink, and counts the messages that have none. */
export class MessageReader {
  private readonly records: RecordReader
  private readonly counters = { messages: 0, points: 0, tombstones: 0, missing: 0, invalid: 0 }
  private warnedOfNoPoints = false
  private warnedOfGuess = false

  constructor(
    private readonly options: MessageOptions,
    private readonly sink: MessageSink,
    target?: Target,
    /** The fields to put on the points. */
    private readonly keep: readonly Column[] = [],
  ) {
    const { format, decode, onInvalid, ...fields } = options
    oneOf('format', format, ['json', 'csv'])
    oneOf('onInvalid', onInvalid, ['error', 'skip'])
    if (decode !== undefined && typeof decode !== 'function') {
      throw invalidOption('decode', 'a function', decode)
    }
    const inValue = (column?: Column): Column | undefined =>
      column === undefined || isMessageField(column) ? undefined : column
    this.records = new RecordReader({
      ...fields,
      target: target && { ...target, by: inValue(target.by), time: inValue(target.time) },
      keep: keep.filter((column) => !isMessageField(column)),
    })
  }

  get counts(): MessageCounts {
    return { ...this.counters, missing: this.counters.missing + this.records.missing }
  }

  /**
   * Returns a promise only if the decoder does, or has to be retried. `position` gives the topic
   * and the partition. If `signal` ends the wait, the promise rejects and the message is not counted.
   */
  read(
    message: KafkaMessage,
    position: MessagePosition,
    signal: AbortSignal,
  ): Promise<void> | void {
    if (message.value === null) {
      this.counters.messages++
      return void this.counters.tombstones++
    }
    const result = this.decode(message)
    if (result instanceof Promise || isTransient(result)) {
      return this.retry(result, message, position, signal)
    }
    this.finish(result, message, position)
  }

  private decode(message: KafkaMessage): DecodeResult | Promise<DecodeResult> {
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
    first: DecodeResult | Promise<DecodeResult>,
    message: KafkaMessage,
    position: MessagePosition,
    signal: AbortSignal,
  ): Promise<void> {
    let result = await unlessAborted(first, signal)
    let pause = FIRST_RETRY_MS
    while ('error' in result && isTransient(result)) {
      const reason = `decoding will be tried again in ${pause} ms: ${reasonOf(result.error)}`
      const where = { ...position, offset: message.offset }
      this.sink.warn(messageError('UDC_TRANSIENT_FAILURE', reason, where, result.error))
      await sleep(pause, undefined, { signal })
      pause = Math.min(2 * pause, LONGEST_RETRY_MS)
      result = await unlessAborted(this.decode(message), signal)
    }
    this.finish(result, message, position)
  }

  private finish(result: DecodeResult, message: KafkaMessage, position: MessagePosition): void {
    this.counters.messages++
    if ('error' in result) this.reject(result.error, message, position)
    else this.accept(result.record, message, position)
    if (this.counters.points === 0) this.warnOfNoPoints(position)
    this.warnOfGuess(position)
  }

  private warnOfGuess({ topic }: MessagePosition): void {
    const { warning } = this.records
    if (this.warnedOfGuess || warning === undefined) return
    this.warnedOfGuess = true
    this.sink.warn(messageError('UDC_AMBIGUOUS_INPUT', warning, { topic }, undefined))
  }

  /** A record without a point is normal. Only a long run of them reveals a mistyped option. */
  private warnOfNoPoints({ topic }: MessagePosition): void {
    const { missing, invalid } = this.counts
    if (this.warnedOfNoPoints || missing + invalid < MAX_RECORDS_WITHOUT_POINTS) return
    this.warnedOfNoPoints = true
    const reason =
      `no points so far, but ${missing} records with a missing coordinate and ${invalid} invalid ` +
      'messages; check the topic and the options x, y and header'
    this.sink.warn(messageError('UDC_NO_POINTS', reason, { topic }, undefined))
  }

  private parse(value: Uint8Array | string): unknown {
    const text = textOf(value).replace(/^\ufeff/, '')
    const { format = JSON_START.test(text) ? 'json' : 'csv' } = this.options
    if (format === 'csv') return this.records.csv(text)
    return JSON.parse(withoutSpecialNumbers(this.keep.length > 0 ? quoteLongIntegers(text) : text))
  }

  private accept(record: unknown, message: KafkaMessage, position: MessagePosition): void {
    if (record === null || record === undefined) return void this.counters.missing++
    let batch: PointBatch | undefined
    try {
      batch = isBatch(record) ? record : this.records.json(record)
      if (batch.coords.length > 0) this.sink.add(withMessageFields(batch, message, this.keep))
      this.counters.points += batchLength(batch)
    } catch (error) {
      this.reject(error, message, position, batch && this.sink.blamesOptions?.(batch, error))
    }
  }

  private reject(
    cause: unknown,
    { offset }: KafkaMessage,
    position: MessagePosition,
    fatal = false,
  ): void {
    // The sketch's record number is dropped, since the position in the topic is more useful.
    const reason = reasonOf(cause).replace(/^record \d+: /, '')
    const { topic, partition } = position
    const isFull = cause instanceof UdcError && cause.code === 'UDC_STATE_TOO_LARGE'
    const error = messageError(
      isFull ? cause.code : 'UDC_INVALID_MESSAGE',
      reason,
      { topic, partition, offset },
      cause,
    )
    fatal ||= this.records.blamesOptions(cause)
    if (fatal || this.options.onInvalid !== 'skip') throw error
    this.counters.invalid++
    this.sink.onSkip(error)
  }
}

/** Separates the options for reading messages from the rest. `dimensions` belongs to both. */
export function splitMessageOptions<T extends MessageOptions>(
  options: T,
): [MessageOptions, Omit<T, Exclude<keyof MessageOptions, 'dimensions'>>] {
  const {
    x,
    y,
    columns,
    header,
    delimiter,
    quote,
    decimal,
    format,
    records,
    decode,
    onInvalid,
    ...rest
  } = options
  const { dimensions } = options
  const text = { header, delimiter, quote, decimal }
  return [{ ...text, x, y, columns, format, records, decode, onInvalid, dimensions }, rest]
}

/** Makes an error whose message starts with the topic, partition and offset, where known. */
export function messageError(
  code: UdcErrorCode,
  reason: string,
  { topic, partition, offset }: MessagePosition,
  cause: unknown,
): UdcError {
  const known = Object.entries({ topic, partition, offset: offset?.toString() }).filter(
    ([, value]) => value !== undefined,
  )
  const where = known.map((pair) => pair.join(' ')).join(', ') || 'message'
  // An error from JSON.parse quotes the input, which may contain control characters.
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

/** It checks the code and not the class, since a program may hold two copies of this package. */
function isTransient(result: DecodeResult): boolean {
  if (!('error' in result)) return false
  return (result.error as { code?: unknown } | null | undefined)?.code === 'UDC_TRANSIENT_FAILURE'
}

/** Waits for the result, but rejects as soon as the signal is aborted. */
function unlessAborted(
  result: DecodeResult | Promise<DecodeResult>,
  signal: AbortSignal,
): Promise<DecodeResult> {
  return new Promise((resolve, reject) => {
    signal.throwIfAborted()
    const abort = (): void => reject(signal.reason)
    signal.addEventListener('abort', abort)
    void Promise.resolve(result).then((settled) => {
      signal.removeEventListener('abort', abort)
      resolve(settled)
    })
  })
}
