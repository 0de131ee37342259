// Point objects from a Readable, through the estimator or through a Transform that does nothing.
// The clock stops when the last point has been taken.
import { Readable, Transform, Writable } from 'node:stream'
import { pipeline } from 'node:stream/promises'
import { udcEstimator } from 'udc-stream'
import { INPUTS } from '../inputs.js'

const { input, rows, radius, empty } = JSON.parse(process.argv[2])

const coords = new Float64Array(2 * rows)
let at = 0
for (const batch of INPUTS[input].batches(rows)) {
  coords.set(batch, at)
  at += batch.length
}

at = 0
const source = new Readable({
  objectMode: true,
  read() {
    while (at < coords.length) if (!this.push({ x: coords[at++], y: coords[at++] })) return
    this.push(null)
  },
})
const stage = empty
  ? new Transform({ objectMode: true, transform: (point, _, done) => done(null, point) })
  : udcEstimator({ radius })
const sink = new Writable({ objectMode: true, write: (item, _, done) => done() })

const start = performance.now()
source.on('end', () => {
  console.log(JSON.stringify({ seconds: (performance.now() - start) / 1000 }))
  process.exit()
})
await pipeline(source, stage, sink)
