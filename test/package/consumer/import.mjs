import assert from 'node:assert/strict'
import fs from 'node:fs'
import { pipeline } from 'node:stream/promises'
import { parse, sketchFiles, udcEstimator } from 'udc-stream'
import { cover } from 'udc-stream/core'
import * as kafka from 'udc-stream/kafka'
import { plotMap } from 'udc-stream/plot'

const estimates = []
await pipeline(
  fs.createReadStream('points.csv'),
  parse(),
  udcEstimator({ radius: 2 }),
  async (all) => {
    for await (const { lower, upper, points } of all) estimates.push([lower, upper, points])
  },
)
assert.deepEqual(estimates, [[2, 2, 3]])

// These load files that no import names: the workers' scripts, and the WebAssembly solver.
const sketch = await sketchFiles(['points.csv', 'points.csv'], { radius: 2, threads: 2 })
assert.equal((await sketch.estimate({ effort: 'exact' })).upper, 2)
assert.equal((await cover([[0, 0]])).centres.length, 1)
// This needs the modules that the build made from dev dependencies.
assert.match(await plotMap([[0, 0]], [[0, 0]], { radius: '1km' }), /^<!doctype html>/)
assert.notEqual(Object.keys(kafka).length, 0)
