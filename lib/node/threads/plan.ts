import { readLayout, type InputLayout, type ReadOptions } from '../../formats/index.js'
import { fileChunks } from './file.js'
import { sizeOf, type Range, type Source } from './source.js'

/** Threads take parts as they fall idle, so many parts make them finish together. */
const PARTS_PER_THREAD = 48
const MIN_PART_BYTES = 2 ** 18
/** How far past the ideal place a cut is looked for. */
const LOOKAHEAD_BYTES = 2 ** 15

/** What one thread reads at a go: a range, or else the whole source. */
export interface Part {
  source: Source
  range?: Range
}

/** Cuts regular files into parts, in the order of their records. Only held files are cut. */
export async function planParts(
  sources: readonly Source[],
  options: ReadOptions,
  threads: number,
): Promise<Part[]> {
  const step = Math.max(MIN_PART_BYTES, Math.ceil(sizeOf(sources) / threads / PARTS_PER_THREAD))
  const parts: Part[] = []
  for (const source of sources) {
    // A file that cannot be recognised stays whole, and fails in its turn.
    const layout =
      source.held && source.size! >= 2 * step
        ? await readLayout(fileChunks(source.held), options).catch(() => undefined)
        : undefined
    if (layout?.splittable) parts.push(...split(source, layout, step))
    else parts.push({ source })
  }
  return parts
}

function* split(source: Source, layout: InputLayout, step: number): Generator<Part> {
  let start = layout.dataStart
  for (let at = start + step; at + step / 2 < source.size!; at += step) {
    const [bytes] = fileChunks(source.held!, at, at + LOOKAHEAD_BYTES)
    const text = bytes?.toString('latin1') ?? ''
    const cut = layout.format === 'csv' ? likelyRowEnd(text, layout.delimiter) : text.indexOf('\n')
    if (cut < 0) continue
    const end = at + cut + 1
    yield { source, range: { start, end, layout } }
    start = end
  }
  yield { source, range: { start, end: Infinity, layout } }
}

/**
 * The line feed that most likely ends a row, in text from the middle of a table, or −1. A quote
 * with a separator on just one side shows whether it opens or closes a field, and counting quotes
 * does the rest. A wrong guess costs only time: the range before the cut finds it out.
 */
export function likelyRowEnd(text: string, delimiter: string): number {
  const separates = (char: string): boolean => char === delimiter || char === '\n' || char === '\r'
  let quoted: boolean | undefined
  for (let at = text.indexOf('"', 1); at > 0 && at < text.length - 1; at++) {
    if (text[at] === '\n' && quoted === false) return at
    if (text[at] !== '"') continue
    const [before, after] = [text[at - 1], text[at + 1]]
    const telling = before !== '"' && after !== '"' && separates(before) !== separates(after)
    if (quoted !== undefined) quoted = !quoted
    else if (telling) quoted = separates(before)
  }
  return text.indexOf('\n')
}
