// Lines from split2, and a Set of their cells: squares of a grid, or hexagons of H3.
import { createReadStream } from 'node:fs'
import { pipeline } from 'node:stream/promises'
import split2 from 'split2'
import { cellSides } from './cells.js'

const { file, form, h3 } = JSON.parse(process.argv[2])

const [width, height] = cellSides(form)
const { latLngToCell } = h3 ? await import('h3-js') : {}
const cellOf = h3
  ? (x, y) => latLngToCell(y, x, 9)
  : (x, y) => Math.floor(x / width) * 2 ** 26 + Math.floor(y / height)

const cells = new Set()
const add = (x, y) => void cells.add(cellOf(Number(x), Number(y)))

function addPair(line) {
  const comma = line.indexOf(',')
  add(line.slice(0, comma), line.slice(comma + 1))
}

function addWide(line) {
  const [, x, y] = /^(?:(?:"(?:[^"]|"")*"|[^,]*),){3}([^,]*),([^,]*)/.exec(line)
  add(x, y)
}

function addJson(line) {
  const { x, y } = JSON.parse(line)
  add(x, y)
}

// A mapper that returns nothing saves the cost of a stream of lines.
const addLine = { wide: addWide, ndjson: addJson }[form] ?? addPair
let header = form !== 'ndjson'
const lines = split2((line) => (header ? void (header = false) : addLine(line)))
await pipeline(createReadStream(file), lines.resume())
console.log(JSON.stringify({ estimate: cells.size }))
