/**
 * Divides input files into splits, which threads can read independently.
 *
 * A file of lines is cut into byte ranges at line feeds. In CSV a line feed may lie inside a quoted
 * field, and from the middle of a file there is no sure way to tell. So each cut is a guess, which
 * is checked afterwards: the first range starts at a true row, and if a range that starts at a true
 * row ends outside quotes, the next one starts at a true row too.
 *
 * A Parquet file is cut where row groups start, which its footer states.
 */

import { readFileLayout, type InputLayout, type ReaderOptions } from '../../formats/index.js'
import type { ParquetLayout } from '../../formats/layout.js'
import { fileChunks, randomAccess, type OpenFile } from './open-file.js'
import type { ByteRange } from './read.js'
import { totalSize, type Source } from './source.js'

/** A thread claims a split whenever it is idle, so with many splits all threads finish together. */
const SPLITS_PER_THREAD = 48
/** Each split needs a reader of its own, so a very small one is not worth making. */
const MIN_SPLIT_BYTES = 2 ** 18
/** How far past the ideal place for a cut the end of a row is looked for. */
const LOOKAHEAD_BYTES = 2 ** 15

/**
 * Points are deferred only in this share of the splits. A threshold that is still high after those
 * will probably stay high, and the points would have to be read twice.
 */
const EARLY_SHARE = 1 / 4

/** The unit of work of a reading thread: a range of a source or, without `range`, all of it. */
export interface Split {
  source: Source
  range?: ByteRange
}

/** Returns the splits in the order of their records. Only files that are held open are cut. */
export async function planSplits(
  sources: readonly Source[],
  options: ReaderOptions,
  threads: number,
): Promise<Split[]> {
  const evenBytes = Math.ceil(totalSize(sources) / threads / SPLITS_PER_THREAD)
  const splitBytes = Math.max(MIN_SPLIT_BYTES, evenBytes)
  const splits: Split[] = []
  for (const source of sources) {
    const file = source.held
    // A file that is not recognised stays whole. Its error is raised when its turn comes.
    const layout =
      file && file.version.size >= 2 * splitBytes
        ? await readFileLayout(randomAccess(file), fileChunks(file), options).catch(() => undefined)
        : undefined
    if (file && layout?.splittable) {
      const ranges =
        layout.format === 'parquet'
          ? cutAtRowGroups(layout, splitBytes)
          : cutIntoRanges(file, layout, splitBytes)
      for (const range of ranges) splits.push({ source, range })
    } else {
      splits.push({ source })
    }
  }
  return splits
}

/**
 * The splits in which a worker may defer points, as ring-buffer.ts describes. One that runs to
 * the end of a file is not among them, because the file may have grown by the second reading.
 */
export function repeatableSplits(splits: Split[]): Set<Split> {
  const early = splits.slice(0, EARLY_SHARE * splits.length)
  return new Set(early.filter(({ range }) => range && range.end < Infinity))
}

function* cutAtRowGroups(layout: ParquetLayout, splitBytes: number): Generator<ByteRange> {
  let start = 0
  for (const group of layout.rowGroups) {
    if (group.start - start < splitBytes) continue
    yield { start, end: group.start, layout }
    start = group.start
  }
  yield { start, end: Infinity, layout }
}

function* cutIntoRanges(
  file: OpenFile,
  layout: InputLayout,
  splitBytes: number,
): Generator<ByteRange> {
  let start = layout.dataStart
  for (let at = start + splitBytes; at + splitBytes / 2 < file.version.size; at += splitBytes) {
    const [bytes] = fileChunks(file, at, at + LOOKAHEAD_BYTES)
    // In Latin-1 each byte is one character, so an index in the text is an offset in the file.
    const text = bytes?.toString('latin1') ?? ''
    const cut = layout.format === 'csv' ? likelyRowEnd(text, layout.delimiter) : text.indexOf('\n')
    if (cut < 0) continue
    const end = at + cut + 1
    yield { start, end, layout }
    start = end
  }
  yield { start, end: Infinity, layout }
}

/**
 * Finds the line feed that most likely ends a row, in text from the middle of a table. It returns
 * −1 if the text has no line feed.
 *
 * A quote with a separator only before it opens a field, and one with a separator only after it
 * closes a field. From the first such quote on, counting quotes tells which line feeds are outside
 * them. Without such a quote, the first line feed is the guess.
 */
export function likelyRowEnd(text: string, delimiter: string): number {
  const separates = (char: string): boolean => char === delimiter || char === '\n' || char === '\r'
  let inQuotes: boolean | undefined
  for (let at = text.indexOf('"', 1); at > 0 && at < text.length - 1; at++) {
    if (text[at] === '\n' && inQuotes === false) return at
    if (text[at] !== '"') continue
    const [before, after] = [text[at - 1], text[at + 1]]
    const isUnambiguous = before !== '"' && after !== '"' && separates(before) !== separates(after)
    if (inQuotes !== undefined) inQuotes = !inQuotes
    else if (isUnambiguous) inQuotes = separates(before)
  }
  return text.indexOf('\n')
}
