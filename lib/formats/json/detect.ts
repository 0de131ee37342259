// Recognises JSON, and tells one record per line (NDJSON) from documents that span lines.

import type { Head } from '../format.js'
import type { JsonShape, Start } from '../layout.js'
import type { ReadSettings } from '../settings.js'
import { findFields } from './fields.js'
import { findLists, isCollection, showsPoints } from './lists.js'
import { isObject, parseJson } from './parse.js'

/** An object's first key, an array's first value, or a line that holds only `null`. */
const JSON_START = /^(?:\{\s*(?:["'}]|\w+\s*:)|\[\s*(?:[[\]{"\d-]|null|NaN)|null\s*(?:[\r\n]|$))/
const LONE_BRACKET = /^[[{]\s*$/
/** A comment, or the line that some APIs put first so that their answer cannot run as a script. */
const COMMENT = /^\s*(?:\/\/|#|\/\*.*\*\/\s*$|\)\]\}',?\s*$|$)/
/** How many lines at the top are searched for a record. */
const MAX_LINES = 64

export type JsonStart = Start & Pick<JsonShape, 'format'>

interface Line {
  text: string
  /** Whether it had a tab before it was trimmed. */
  tabbed: boolean
  /** Its offset in the head's text, and how many lines are above it. */
  at: number
  index: number
}

/** The layout and the start of the JSON in a head, if it is JSON. */
export function detectJson(
  head: Head,
  settings: ReadSettings,
): JsonStart | 'undecided' | undefined {
  if (!/[[{]|null/.test(head.text)) return undefined
  // A GeoJSON text sequence starts each line with a record separator.
  const text = head.text.replaceAll('\x1e', ' ')
  const lines = firstLines(text)
  const top = lines.findIndex((line) => !COMMENT.test(line.text))
  if (top < 0) return undefined
  const startAt = ({ at, index }: Line): Start => ({
    dataStart: head.start.dataStart + at,
    dataLine: head.start.dataLine + index,
  })
  const content = text.slice(lines[top].at).trimStart()
  if (JSON_START.test(content) || (top === 0 && LONE_BRACKET.test(content))) {
    const format = chooseLayout(lines.slice(top), head, settings)
    return format ? { format, ...startAt(lines[top]) } : 'undecided'
  }

  // Some other text comes first. It is a title, unless it looks like the end of a damaged record.
  // A quote may open a cell of a table, so the lines after one could be that cell's text.
  const cell = lines.findIndex(
    ({ text }) => /^[^[{]*(?:^|[,;|\t])\s*"/.test(text) && !/"\s*:/.test(text),
  )
  if (cell >= 0) lines.length = cell
  const opening = lines.find(
    ({ text }, i) => /^[[{]$/.test(text) && /^["{[]/.test(lines[i + 1]?.text ?? ''),
  )
  // Beside a tab, a value is a cell of a table whose other cells are empty.
  const values = lines.map(({ text, tabbed }) => (tabbed ? undefined : parseJson(text)))
  const isRecord = (value: unknown): boolean => typeof value === 'object' && value !== null
  const record = lines.find(
    (_, i) =>
      (isObject(values[i]) && showsPoints(values[i], settings)) ||
      (isRecord(values[i]) && isRecord(values[i + 1])),
  )
  if (opening && !(record && record.at < opening.at)) return { format: 'json', ...startAt(opening) }
  if (!record) return undefined
  const damaged = lines.find(
    ({ text, at }) => at < record.at && /[{}[\]]/.test(text) && !COMMENT.test(text),
  )
  return { format: 'ndjson', ...startAt(damaged ?? record) }
}

/** The first lines that are not blank. */
function firstLines(text: string): Line[] {
  const lines: Line[] = []
  let index = 0
  for (const { 1: line, index: at } of text.matchAll(/([^\r\n]*)(?:\r\n?|\n|$)/g)) {
    if (
      line.trim() &&
      lines.push({ text: line.trim(), tabbed: line.includes('\t'), at, index }) === MAX_LINES
    )
      break
    index++
  }
  return lines
}

function chooseLayout(
  lines: Line[],
  { extent }: Head,
  settings: ReadSettings,
): JsonShape['format'] | undefined {
  const values = lines.map(({ text }) => parseJson(text))
  const [first] = values
  if (first !== undefined) {
    if (isCollection(first)) return 'json'
    // Alone, an object with a point and a list of points is a wrapper. Among others, it is a record.
    const doubtful = findLists(first, settings).length > 0 && findFields(first, settings)
    if (lines.length > 1 || !doubtful) return 'ndjson'
    return extent === 'short' ? undefined : 'json'
  }
  // The first line is damaged or opens a document. Within a document, a comma or an opening bracket
  // comes before each value, so a whole value on a line after anything else is a record of NDJSON.
  const opens = ({ text }: Line): boolean => /[[{,:]$/.test(text)
  const isRecord = (index: number): boolean => typeof values[index] === 'object'
  const followed = (index: number): boolean => /^[[{]/.test(lines[index + 1]?.text ?? '')
  const record = lines.findIndex(
    (_, i) => i > 0 && isRecord(i) && (followed(i) || !opens(lines[i - 1])),
  )
  if (record > 0) {
    // The lines above it may also be a whole document, which others follow.
    const above = lines.slice(0, record).map(({ text }) => text)
    return parseJson(above.join('\n')) === undefined ? 'ndjson' : 'json'
  }
  const plainlyDocument = lines.length > 1 && opens(lines[0]) && !isRecord(1)
  return plainlyDocument || extent !== 'short' ? 'json' : undefined
}
