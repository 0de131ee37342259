/** The package's one class of errors, and helpers for writing their messages. */

/** What went wrong. A code never changes its meaning, so programs can switch on it. */
export type UdcErrorCode =
  /** An option has a value that makes no sense, or options contradict each other. */
  | 'UDC_INVALID_OPTION'
  /** The settings or the points need more than `maxBytes`, or the groups more than `maxTotalBytes`. */
  | 'UDC_STATE_TOO_LARGE'
  /** A record is not a usable point. */
  | 'UDC_INVALID_POINT'
  /** A field that should hold a coordinate holds something else. */
  | 'UDC_INVALID_NUMBER'
  /** The bytes break their own format: an unclosed quote, truncated gzip or JSON. */
  | 'UDC_MALFORMED_INPUT'
  /** The input can be read in several ways, and an option must settle it. */
  | 'UDC_AMBIGUOUS_INPUT'
  /** The input has a file format, geometry or compression that the package cannot read. */
  | 'UDC_UNSUPPORTED_INPUT'
  /** A record or a file is larger, or nested deeper, than the stated limit. */
  | 'UDC_INPUT_LIMIT'
  /** The input has rows, but none is a point. */
  | 'UDC_NO_POINTS'
  /** A file changed while it was read, or a source gave different points on a later pass. */
  | 'UDC_SOURCE_CHANGED'
  /** A snapshot is truncated, damaged or from a newer release. */
  | 'UDC_INVALID_SNAPSHOT'
  /** Two sketches differ in an option that shapes their state. */
  | 'UDC_INCOMPATIBLE_SKETCH'
  /** A Kafka message cannot be decoded. */
  | 'UDC_INVALID_MESSAGE'
  /** A snapshot was not stored safely in Kafka, so the offsets could not be committed. */
  | 'UDC_PUBLISH_FAILED'
  /** Thrown by a `decode` function to have the same message tried again later. */
  | 'UDC_TRANSIENT_FAILURE'
  /** A warning that Kafka does not answer, so estimates may be out of date. */
  | 'UDC_KAFKA_UNAVAILABLE'
  /** A warning that Kafka deleted messages before the workers had read them. */
  | 'UDC_MESSAGES_LOST'
  /** A warning that the snapshot topic is set up in a way that can lose snapshots. */
  | 'UDC_UNSAFE_TOPIC'
  /** A warning that a reducer stopped without being sure that it had read its whole topic. */
  | 'UDC_NOT_CAUGHT_UP'
  /** A warning that records lack the field of `by` or `time`, and so are in no group. */
  | 'UDC_MISSING_FIELD'
  /** A warning that records came after their period had been reported as final. */
  | 'UDC_LATE_RECORDS'

/** Where the fault is. Each error carries the fields that apply to it. */
export interface UdcErrorDetails {
  option?: string
  value?: unknown
  /** Counted from 1 among the points that the stream or sketch was given. */
  record?: number
  file?: string
  /** Counted from 1. */
  line?: number
  /** The column's name, or its index where there is no header. */
  column?: string | number
  topic?: string
  partition?: number
  offset?: string
  cause?: unknown
}

/**
 * Every error that this package raises on purpose.
 *
 * @example
 * if (error instanceof UdcError && error.code === 'UDC_INVALID_NUMBER') console.log(error.line)
 */
export class UdcError extends Error implements UdcErrorDetails {
  override readonly name = 'UdcError'
  readonly code: UdcErrorCode
  declare readonly option?: string
  declare readonly value?: unknown
  declare readonly record?: number
  declare readonly file?: string
  declare readonly line?: number
  declare readonly column?: string | number
  declare readonly topic?: string
  declare readonly partition?: number
  declare readonly offset?: string

  constructor(code: UdcErrorCode, message: string, { cause, ...place }: UdcErrorDetails = {}) {
    super(message, cause === undefined ? undefined : { cause })
    this.code = code
    Object.assign(this, place)
  }

  /**
   * A program may load two copies of this package, and an error from either counts as an instance
   * of both copies' classes.
   * @internal
   */
  static override [Symbol.hasInstance](value: unknown): boolean {
    if (Function.prototype[Symbol.hasInstance].call(this, value)) return true
    const isError = Object.prototype.toString.call(value) === '[object Error]'
    return this === UdcError && isError && (value as Error).name === 'UdcError'
  }
}

/** Formats a value for a message. The result is short, has no control characters, and quotes text. */
export function show(value: unknown): string {
  let text: string
  try {
    if (value instanceof ArrayBuffer) text = 'an ArrayBuffer'
    else if (value instanceof Uint8Array) text = `${value.length} bytes`
    else if (value instanceof Float64Array || value instanceof Float32Array)
      text = `[${value.subarray(0, 40)}]`
    else if (typeof value === 'string' || typeof value === 'object') text = JSON.stringify(value)
    else text = String(value)
  } catch {
    text = Object.prototype.toString.call(value)
  }
  text = text.replace(/\p{Cc}/gu, '\ufffd')
  return text.length > 80 ? `${text.slice(0, 79)}…` : text
}

/** The error for a bad option. `expected` completes the sentence "radius must be …". */
export function invalidOption(option: string, expected: string, value: unknown): UdcError {
  const message = `${option} must be ${expected}; received ${show(value)}`
  return new UdcError('UDC_INVALID_OPTION', message, { option, value })
}
