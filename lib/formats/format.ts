// What an input format has to provide. Text is streamed through a `Format`, and a file that has to be
// read from its end goes to a `FileFormat`. Each has a folder of its own, and is listed in registry.ts.

import type { Collector } from './collector.js'
import type { InputLayout, Start } from './layout.js'
import type { ReadSettings } from './settings.js'

/** Takes bytes in order. The caller may reuse a chunk's memory once the promise has resolved. */
export interface ByteSink {
  write(bytes: Uint8Array): Promise<void>
  end(): Promise<void>
}

/**
 * How much of the input a head holds.
 *
 * - `'short'`: a few lines. A format should decide only if they leave no doubt.
 * - `'long'`: enough lines to judge columns by their values.
 * - `'all'`: no longer head will follow, so a format has to decide.
 */
export type Extent = 'short' | 'long' | 'all'

/** The first bytes of an input, after gzip and any encoding other than UTF-8 have been undone. */
export interface Head {
  bytes: Buffer
  /** Where the content starts, past any byte-order mark. */
  start: Start
  /** Up to 64 KiB of the content with one character per byte, for matching against patterns. */
  text: string
  extent: Extent
  /** Whether `bytes` stops at the end of a line or of the input. */
  wholeLines: boolean
}

/** Where a format puts what it reads. */
export interface Output {
  collector: Collector
  /** Reports where the coordinates are. It must be called before the first points are flushed. */
  announce(layout: InputLayout): void
  /** Hands the collected points on as a batch, and resolves when the consumer wants more. */
  flush(): Promise<void>
  /** A sink that reads an entry of an archive, in whatever format it is, into this output. */
  openEntry(): ByteSink
  /** How many archives have been opened, each inside the one before. */
  archives: number
  /** How many bytes the input has had, before any of them were unpacked. */
  inputBytes: number
}

/** Reads one input, or one byte range of it, into an `Output`. */
export interface FormatReader extends ByteSink {
  /** Ends a byte range, and tells whether it ended between two records. */
  endRange?(): Promise<boolean>
}

/** Makes the reader of a recognised input, which is then given every byte from the first. */
export type Opener = (output: Output) => Promise<FormatReader>

export interface Format {
  /** The values of the option `format` that choose this format. */
  readonly names: readonly string[]
  /**
   * Gives an opener if the head is in this format, `'undecided'` if a longer head is needed, and
   * `undefined` to leave the input to the next format. It throws if the input must be refused.
   */
  detect(head: Head, settings: ReadSettings): Opener | 'undecided' | undefined
  /** Makes a reader that starts in the middle of a file, if the layout is one of this format's. */
  resume?(layout: InputLayout, output: Output): Promise<FormatReader> | undefined
}

/** A file, or an input that is held in memory. */
export interface RandomAccess {
  readonly size: number
  /** Reads into new memory. It gives fewer bytes only at the end of the file. */
  read(position: number, length: number): Buffer
  /** Reports that so many more bytes have been dealt with. It may throw, to stop the reading. */
  advance?(bytes: number): void
}

/** The part of a splittable file that one reader takes, from byte `start` up to byte `end`. */
export interface FileRange {
  start: number
  /** It is Infinity for the last range of a file. */
  end: number
  layout: InputLayout
}

export interface FileFormat {
  /** What errors call such a file. */
  readonly name: string
  /** It matches the first `SIGNATURE_BYTES` of such a file, with one character for each byte. */
  readonly signature: RegExp
  /** Finds the layout without reading the points. Only a splittable format needs this. */
  readLayout?(file: RandomAccess, settings: ReadSettings): Promise<InputLayout>
  /** Reads the whole file and announces its layout, or reads one range of it. */
  read(file: RandomAccess, output: Output, range?: FileRange): Promise<void>
}

export const SIGNATURE_BYTES = 5
