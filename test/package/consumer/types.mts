import fs from 'node:fs'
import { Writable } from 'node:stream'
import { pipeline } from 'node:stream/promises'
import { createSketch, graphEstimator, parse, sketchFiles, udcEstimator } from 'udc-stream'
import { assign, udcCover } from 'udc-stream'
import type { Estimate } from 'udc-stream'
export * as kafka from 'udc-stream/kafka'

const sink = new Writable({ objectMode: true, write: (_estimate, _encoding, done) => done() })
await pipeline(fs.createReadStream('points.csv'), parse(), udcEstimator({ radius: 2 }), sink)

const estimator = graphEstimator({ problem: 'independent-set', radius: '2km', everyMs: 1000 })
estimator.on('estimate', ({ lower, upper }) => console.log(upper - lower))
estimator.on('data', (estimate: Estimate) => console.log(estimate.final))
estimator.on('error', (error) => console.log(error.message)).on('close', () => {})
await pipeline(fs.createReadStream('points.csv'), parse(), estimator)
await pipeline(fs.createReadStream('points.csv'), parse(), udcEstimator(), async (estimates) => {
  for await (const estimate of estimates) console.log(estimate)
})
fs.createReadStream('points.csv').pipe(parse()).pipe(udcEstimator()).pipe(sink)
await pipeline(fs.createReadStream('points.csv'), parse(), udcCover({ radius: 2 }), sink)
await pipeline(fs.createReadStream('points.csv'), parse(), udcCover(), async (centres) => {
  for await (const centre of centres) console.log(centre)
})
await pipeline(fs.createReadStream('points.csv'), parse(), assign([[0, 0]], { radius: 2 }), sink)

const sketch = createSketch({ restore: estimator.snapshot() })
sketch.merge(await sketchFiles('points.csv', { threads: 2, x: 'a', y: 'b' })).add([1, 2])

udcEstimator({ radius: ['1km', '2km'], by: 'id', time: 'at', period: '1h' }).on(
  'estimate',
  (group) => console.log(group.key, group.start, group.radius),
)

// @ts-expect-error: the event is typed, and an estimate has no such field
estimator.on('estimate', (estimate) => estimate.discs)
// @ts-expect-error: there is no such metric
udcEstimator({ metric: 'l3' })
