// node bench/generate.js INPUT ROWS FILE
import { closeSync, openSync, renameSync, writeFileSync } from 'node:fs'
import { INPUTS } from './inputs.js'

const LONGEST_ROW = 256

const [name, rows, file] = process.argv.slice(2)
const { header, decimals, pieces, batches } = INPUTS[name]
const unit = 10 ** decimals
const [before, between, after] = pieces.map((parts) => parts.map(encode))

/** Each text is encoded once, however many rows it is in. */
function encode(part) {
  if (typeof part === 'string') return { texts: [Buffer.from(part)], hold: 1 }
  const { textOf, hold, period } = part
  return { texts: Array.from({ length: period }, (_, i) => Buffer.from(textOf(i))), hold }
}

function putText(out, at, parts, row) {
  for (const { texts, hold } of parts) {
    const text = texts[texts.length === 1 ? 0 : Math.floor(row / hold) % texts.length]
    for (let i = 0; i < text.length; i++) out[at++] = text[i]
  }
  return at
}

function putDigits(out, at, value, count) {
  for (let i = at + count - 1; i >= at; i--) {
    const rest = (value / 10) | 0
    out[i] = 48 + value - 10 * rest
    value = rest
  }
  return at + count
}

/** Like `toFixed`, and ten times as fast. */
function putNumber(out, at, value) {
  if (value < 0) out[at++] = 45
  const scaled = Math.round(Math.abs(value) * unit)
  const whole = (scaled / unit) | 0
  let count = 1
  for (let limit = 10; limit <= whole; limit *= 10) count++
  at = putDigits(out, at, whole, count)
  out[at] = 46
  return putDigits(out, at + 1, (scaled - whole * unit) | 0, decimals)
}

function putRows(out, coords, row) {
  let at = 0
  for (let i = 0; i < coords.length; i += 2, row++) {
    at = putNumber(out, putText(out, at, before, row), coords[i])
    at = putNumber(out, putText(out, at, between, row), coords[i + 1])
    at = putText(out, at, after, row)
  }
  return at
}

const descriptor = openSync(`${file}.part`, 'w')
writeFileSync(descriptor, header)
let out
let row = 0
for (const coords of batches(Number(rows))) {
  out ??= Buffer.alloc((LONGEST_ROW * coords.length) / 2)
  writeFileSync(descriptor, out.subarray(0, putRows(out, coords, row)))
  row += coords.length / 2
}
closeSync(descriptor)
renameSync(`${file}.part`, file)
