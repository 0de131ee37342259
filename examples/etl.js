// An ETL job: a stage of our own filters the points, and a listener watches the bracket grow.
// The points are US zip codes, from the package vega-datasets.
import { createReadStream } from 'node:fs'
import { pipeline } from 'node:stream/promises'
import { objectTransform } from 'through2'
import { parse, udcEstimator } from 'udc-stream'

const zipCodes = new URL('../node_modules/vega-datasets/data/zipcodes.csv', import.meta.url)

const contiguousStates = objectTransform((point, _encoding, done) => {
  const inside = point.lon > -125 && point.lon < -66 && point.lat > 24 && point.lat < 50
  done(null, inside ? point : undefined)
})

const estimator = udcEstimator({ radius: '5mi', every: 10_000 })
estimator.on('estimate', ({ points, lower, upper, final }) => {
  console.log(`${final ? 'In all' : 'So far'}: ${points} zip codes, ${lower} to ${upper} depots`)
})

// With a listener, the estimator can be the last stage.
await pipeline(createReadStream(zipCodes), parse(), contiguousStates, estimator)
console.log(`The next run can go on from a snapshot of ${estimator.snapshot().length} bytes.`)
