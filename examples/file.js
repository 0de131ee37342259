// Reads a file of points and prints the bracket: node examples/file.js [FILE RADIUS]
// The default is the airports of the United States, from the package vega-datasets.
import { createReadStream } from 'node:fs'
import { pipeline } from 'node:stream/promises'
import { parse, udcEstimator } from 'udc-stream'

const airports = new URL('../node_modules/vega-datasets/data/airports.csv', import.meta.url)
const [file = airports, size = '25km'] = process.argv.slice(2)
// A number is a radius in the plane; text with a unit is a distance on Earth.
const radius = Number(size) || size

await pipeline(createReadStream(file), parse(), udcEstimator({ radius }), async (estimates) => {
  for await (const { points, lower, upper, final } of estimates) {
    console.log(`${final ? 'All' : 'The first'} ${points} points need ${lower} to ${upper} discs.`)
  }
})
