// The fast path for NDJSON. A template is a line with holes in place of its values:
//
//   {"id":7,"lon":2.35,"lat":48.85}   gives   {"id":□,"lon":□,"lat":□}
//
// Programs write every record alike. A line that has the same text around the holes, and a valid
// scalar in each, is valid JSON with its coordinates in the same holes, and needs no parsing.

import { isAscii } from 'node:buffer'
import { BlockScanner } from '../block-scanner.js'
import { Collector } from '../collector.js'
import type { KeptColumns } from '../kept.js'
import type { JsonFields } from '../layout.js'
import { scanNumber } from '../numbers/scan-number.js'
import { BACKSLASH, CR, LF, pastLineEnd, POINT, QUOTE, SPACE } from '../text.js'
import { parseJson } from './parse.js'
import { JsonRecords } from './records.js'

/** No template is made of a longer line. */
const MAX_LENGTH = 4096
/** A key with its colon, or a scalar value. */
const TOKEN = /"(?:[^"\\]|\\.)*"(\s*:)?|[\w.+-]+/g
const ESCAPED = [...'"\\/bfnrt'].map((character) => character.charCodeAt(0))
const IN_BARE_SCALAR = new Uint8Array(256).map(
  (_, byte) => +/[\w.+-]/.test(String.fromCharCode(byte)),
)
/** In a step of the kernel, it stands in place of an axis where fixed text goes on or ends the line. */
const NO_HOLE = -2
/** Receives the numbers that are checked but not needed. Nothing reads it. */
const discarded = new Float64Array(1)

export class Template {
  /** The text around the holes, in pieces of up to four bytes: value, mask and length. */
  private readonly pieces: Int32Array
  /** For each stretch of that text, where its pieces end. */
  private readonly ends: Int32Array
  /** The length in bytes of each stretch. */
  private readonly lengths: number[]
  private readonly kernel: BlockScanner | undefined

  private constructor(
    literals: string[],
    /** For each hole, the axis that it holds, or -1. */
    private readonly axes: Int32Array,
    private readonly dimensions: number,
    /** For each kept column, its hole, or `undefined` if these lines lack it. */
    private readonly keptHoles: (number | undefined)[],
  ) {
    this.lengths = literals.map((literal) => Buffer.byteLength(literal))
    const pieces: number[] = []
    this.ends = Int32Array.from(literals, (literal) => {
      const bytes = Buffer.from(literal)
      for (let at = 0; at < bytes.length; at += 4) {
        const length = Math.min(4, bytes.length - at)
        pieces.push(bytes.readUIntLE(at, length), 2 ** (8 * length) - 1, length)
      }
      return pieces.length
    })
    this.pieces = Int32Array.from(pieces)
    if (dimensions === 2) this.kernel = kernelFor(literals, axes)
  }

  /** The template of a line that is valid JSON, if it holds exactly one point. */
  static of(line: string, fields: JsonFields, { settings }: Collector): Template | undefined {
    // A template copies numbers as they are, and cannot adjust them. It keeps only fields that are named.
    if (line.length > MAX_LENGTH || fields.adjustments || settings.keep === true) return undefined
    const literals: string[] = []
    const quoted: boolean[] = []
    let from = 0
    let key = ''
    for (const { 0: token, 1: colon, index } of line.matchAll(TOKEN)) {
      if (colon) key = JSON.parse(token.slice(0, -colon.length)) as string
      // A type decides how a record is read, so it has to match.
      if (colon || (key === 'type' && /^"(?:Feature|(?:Multi)?Point)/.test(token))) continue
      literals.push(line.slice(from, index))
      quoted.push(token[0] === '"')
      from = index + token.length
    }
    literals.push(line.slice(from))

    // Fill each hole with its own index and read that line by the general rules. The coordinates of
    // the resulting point are then the indices of the holes that hold coordinates.
    const numbered = literals.reduce((text, literal, hole) => text + (hole - 1) + literal)
    const probe = new Collector({ ...settings, onInvalid: 'skip' })
    new JsonRecords(probe, fields).addValue(parseJson(numbered))
    if (probe.length !== fields.dimensions || probe.missing + probe.invalid > 0) return undefined
    const axes = new Int32Array(quoted.length).fill(-1)
    for (const [axis, hole] of probe.coords.subarray(0, probe.length).entries()) {
      if (axes[hole] >= 0 || (quoted[hole] && settings.decimal === ',')) return undefined
      axes[hole] = axis
      if (!quoted[hole]) continue
      // The quotes around a number in a string become part of the fixed text.
      literals[hole] += '"'
      literals[hole + 1] = `"${literals[hole + 1]}`
    }
    // In the same way, a kept value is the index of its hole, unless it is an object or a list.
    const kept = probe.kept?.lists.map(([value]) => value) ?? []
    const isPlainHole = (hole: unknown): hole is number | undefined =>
      hole === undefined || (typeof hole === 'number' && axes[hole] < 0)
    if (!kept.every(isPlainHole)) return undefined
    return new Template(literals, axes, fields.dimensions, kept)
  }

  /** Takes the kept values from lines that `scan` has read, so that `scan` need not look for them. */
  keep(bytes: Buffer, view: DataView, from: number, to: number, kept: KeptColumns): void {
    const { lengths, keptHoles } = this
    const ascii = isAscii(bytes.subarray(from, to)) && bytes.toString('latin1', from, to)
    const starts = new Int32Array(lengths.length)
    for (let p = from; p < to; kept.length++) {
      for (let hole = 0; hole < lengths.length; hole++) {
        starts[hole] = p += lengths[hole]
        if (hole + 1 < lengths.length) p = skipValidScalar(view, p)
      }
      p = pastLineEnd(bytes, p, to)
      for (let i = 0; i < keptHoles.length; i++) {
        const hole = keptHoles[i]
        if (hole === undefined) {
          kept.lists[i].push(undefined)
          continue
        }
        const [start, end] = [starts[hole], starts[hole + 1] - lengths[hole + 1]]
        const text = ascii
          ? ascii.slice(start - from, end - from)
          : bytes.toString('utf8', start, end)
        kept.lists[i].push(scalarOf(text))
      }
    }
  }

  /** Reads lines up to the first that does not match, and returns where that one starts. */
  scan(bytes: Buffer, view: DataView, at: number, end: number, out: Collector): number {
    const { pieces, ends, axes, dimensions } = this
    const coords = out.reserve(((end - at) >> 1) + dimensions)
    const before = out.length
    at = this.kernel?.scan(bytes, at, end, out) ?? at
    let length = out.length
    lines: while (at < end) {
      let p = at
      for (let hole = 0, i = 0; ; hole++) {
        for (const stop = ends[hole]; i < stop; i += 3) {
          if ((view.getInt32(p, true) & pieces[i + 1]) !== pieces[i]) break lines
          p += pieces[i + 2]
        }
        if (hole === axes.length) break
        const axis = axes[hole]
        p = axis < 0 ? skipScalar(view, p) : scanJsonNumber(view, p, coords, length + axis)
        if (p < 0) break lines
      }
      const byte = view.getUint8(p++)
      if (byte === CR) p += +(p < end && view.getUint8(p) === LF)
      else if (byte !== LF) break
      length += dimensions
      at = p
    }
    out.line! += (length - before) / dimensions
    out.length = length
    return at
  }
}

/** Turns a template into the steps that kernels/assembly/template.ts describes. */
function kernelFor(literals: string[], axes: Int32Array): BlockScanner {
  const steps = literals.flatMap((literal, hole) => {
    const bytes = Buffer.from(literal)
    return Array.from({ length: Math.max(1, Math.ceil(bytes.length / 16)) }, (_, k) => {
      const step = Buffer.alloc(24)
      step.writeInt32LE(bytes.subarray(16 * k, 16 * k + 16).copy(step), 16)
      const atHole = 16 * k + 16 >= bytes.length && hole < axes.length
      step.writeInt32LE(atHole ? axes[hole] : NO_HOLE, 20)
      return step
    })
  })
  const program = Buffer.concat(steps)
  return new BlockScanner((kernels, length) => {
    if (steps.length > kernels.maxSteps) return 0
    kernels.steps.set(program)
    return kernels.scanTemplate(length, steps.length)
  })
}

/** The value of a valid scalar. The common cases need no parser. */
function scalarOf(text: string): unknown {
  if (text[0] === '"' && !text.includes('\\')) return text.slice(1, -1)
  const number = Number(text)
  if (Math.abs(number) <= Number.MAX_SAFE_INTEGER) return number
  return (parseJson(`[${text}]`, true) as unknown[])[0]
}

function scanJsonNumber(view: DataView, p: number, out: Float64Array, slot: number): number {
  // JSON allows no digit after a leading zero. The mask tests for a 0 and a digit in one step.
  const start = view.getUint16(p + +(view.getUint8(p) === 45), true)
  return (start & 0xf0ff) === 0x3030 ? -1 : scanNumber(view, p, POINT, out, slot)
}

/** The position after the string, number, boolean or null at `p`, or -1. */
function skipScalar(view: DataView, p: number): number {
  if (view.getUint8(p) === QUOTE) return skipString(view, p + 1)
  const word = view.getInt32(p, true)
  if (word === 0x6c6c756e || word === 0x65757274) return p + 4 // null, true
  if (word === 0x736c6166) return view.getUint8(p + 4) === 0x65 ? p + 5 : -1 // false
  return scanJsonNumber(view, p, discarded, 0)
}

/** The same for a scalar that has been checked. The kernel passes longer numbers than `skipScalar`. */
function skipValidScalar(view: DataView, p: number): number {
  if (view.getUint8(p) === QUOTE) return skipString(view, p + 1)
  while (IN_BARE_SCALAR[view.getUint8(p)]) p++
  return p
}

function skipString(view: DataView, p: number): number {
  for (;;) {
    const byte = view.getUint8(p++)
    if (byte === QUOTE) return p
    if (byte < SPACE) return -1
    if (byte !== BACKSLASH) continue
    const escaped = view.getUint8(p++)
    if (escaped !== 0x75 && !ESCAPED.includes(escaped)) return -1
    for (let left = escaped === 0x75 ? 4 : 0; left > 0; left--) {
      if (!/[\da-f]/i.test(String.fromCharCode(view.getUint8(p++)))) return -1
    }
  }
}
