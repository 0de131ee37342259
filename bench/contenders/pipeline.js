// The pipeline of the README. `watch` finds the longest hold of the event loop. `stall` makes the
// sink take nothing until the input has ended, while estimates come ten times as often. `direct` puts
// `readPoints` in place of the file stream and `parse`.
import fs from 'node:fs'
import { Writable } from 'node:stream'
import { pipeline } from 'node:stream/promises'
import { parse, readPoints, udcEstimator } from 'udc-stream'

const { file, radius, finalOnly, watch, stall, direct } = JSON.parse(process.argv[2])

let held = 0
let ticked = performance.now()
function tick() {
  const now = performance.now()
  held = Math.max(held, now - ticked)
  ticked = now
}
if (watch) setInterval(tick, 1).unref()

const every = finalOnly ? Infinity : stall ? 100_000 : undefined
const estimator = udcEstimator({ radius, every })
let last
let widest
const sink = new Writable({
  objectMode: true,
  write(estimate, _, done) {
    last = estimate
    if (!estimate.final) widest = Math.max(widest ?? 1, estimate.upper / estimate.lower)
    if (stall && !estimator.writableFinished) estimator.once('finish', done)
    else done()
  },
})
const source = direct ? [readPoints(file)] : [fs.createReadStream(file), parse()]
await pipeline(...source, estimator, sink)

if (watch) tick()
const { lower, estimate, upper, points } = last
console.log(JSON.stringify({ lower, estimate, upper, points, widest, held: watch && held }))
