const assert = require('node:assert/strict')
const fs = require('node:fs')
const { pipeline } = require('node:stream/promises')
const { parse, udcEstimator } = require('udc-stream')

const estimates = []
const estimator = udcEstimator({ radius: 2 })
estimator.on('estimate', ({ lower, upper, points }) => estimates.push([lower, upper, points]))
pipeline(fs.createReadStream('points.csv'), parse(), estimator)
process.on('exit', () => assert.deepEqual(estimates, [[2, 2, 3]]))
assert.notEqual(Object.keys(require('udc-stream/kafka')).length, 0)
