// Threads change how long it takes, and nothing else: node examples/threads.js [FILE...]
// The default is US zip codes and airports, from the package vega-datasets.
import { isDeepStrictEqual } from 'node:util'
import { sketchFiles } from 'udc-stream'

const data = new URL('../node_modules/vega-datasets/data/', import.meta.url)
const given = process.argv.slice(2)
const files =
  given.length > 0 ? given : [new URL('zipcodes.csv', data), new URL('airports.csv', data)]

const shared = await sketchFiles(files, { radius: '5km', threads: 2 })
const { lower, upper } = await shared.estimate()
console.log(`${shared.points} points need ${lower} to ${upper} discs of 5 km.`)

const alone = await sketchFiles(files, { radius: '5km', threads: 1 })
console.log(
  'One thread gives the same bytes:',
  isDeepStrictEqual(alone.toBytes(), shared.toBytes()),
)
