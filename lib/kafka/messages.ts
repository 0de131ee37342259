import { oneOf } from '../algorithms/options.js'
import { invalidOption, show, UdcError, type UdcErrorCode } from '../errors.js'
import { RecordReader, type RecordOptions } from '../input/index.js'
import { batchLength, isBatch, type PointBatch } from '../points.js'
import type { KafkaMessage } from './client.js'

/** How to find the points in a message. Columns and fields are recognised as they are in files. */
export interface MessageOptions extends Omit<RecordOptions, 'format' | 'encoding' | 'file'> {
  /** By default a value that starts with `{` or `[` is JSON, and any other is CSV. */
  format?: 'json' | 'csv'
  /**
   * For other encodings. It gives, or resolves to, what `JSON.parse` might (a record, a list of
   * them, GeoJSON), a batch, or `null` to skip the message. It never sees a tombstone.
   */
  decode?(value: Buffer, message: KafkaMessage): unknown
}

export interface MessageCounts {
  /** Tombstones and bad messages included. */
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
  /** Whether a fault lies with the options, so that skipping would throw good messages away. */
  blamesOptions?(batch: PointBatch): boolean
}

const JSON_START = /^\s*(?:[[{]|null\s*$)/

/** Hands the points of each message to a sink, and counts the messages that have none. */
export class MessageReader {
  private readonly records: RecordReader
  private readonly tally = { messages: 0, points: 0, tombstones: 0, missing: 0, invalid: 0 }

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

  /** Returns a promise only if the decoder does. `place` stands in for what the message lacks. */
  read(message: KafkaMessage, place: Place = message): Promise<void> | void {
    this.tally.messages++
    const { value } = message
    if (value === null) return void this.tally.tombstones++
    let decoded: unknown
    try {
      if (typeof value !== 'string' && !(value instanceof Uint8Array)) {
        throw new Error(`its value must be bytes, text or null; received ${show(value)}`)
      }
      decoded = this.options.decode
        ? this.options.decode(bufferOf(value), message)
        : this.parse(value)
    } catch (error) {
      return this.reject(error, message, place)
    }
    if (!isThenable(decoded)) return this.accept(decoded, message, place)
    return Promise.resolve(decoded).then(
      (record) => this.accept(record, message, place),
      (error) => this.reject(error, message, place),
    )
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
    const code = cause instanceof UdcError ? cause.code : undefined
    // The place in the topic says more than the sketch's count of records.
    const reason = cause instanceof Error ? cause.message.replace(/^record \d+: /, '') : show(cause)
    const { topic, partition } = place
    const error = messageError('UDC_INVALID_MESSAGE', reason, { topic, partition, offset }, cause)
    fatal ||= code === 'UDC_AMBIGUOUS_INPUT' || code === 'UDC_INVALID_OPTION'
    if (fatal || this.options.onInvalid !== 'skip') throw error
    this.tally.invalid++
    this.sink.onSkip(error)
  }
}

/** Parts the options for reading messages from the rest. `dimensions` belongs to both. */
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
