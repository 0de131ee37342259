// From points in memory to centres in memory: `udcCover` at an effort, or else Liu–Lu.
// A cell's `question` has further options, and with `discs` it goes to `udcRadius`.
import { Readable } from 'node:stream'
import { udcCover, udcRadius } from 'udc-stream'
import { liuLu } from '../baselines.js'
import { load } from '../datasets.js'

const cell = JSON.parse(process.argv[2])
const { radius, effort, question } = cell
const coords = await load(cell)

const start = performance.now()
const result = { points: coords.length / 2 }
if (effort) {
  const cover = (question?.discs ? udcRadius : udcCover)({ radius, effort, ...question })
  cover.on('estimate', ({ lower, upper, open, covered, coveredAtMost }) =>
    Object.assign(result, { lower, upper, open, covered, coveredAtMost }),
  )
  result.discs = 0
  cover.on('data', () => result.discs++)
  await new Promise((resolve) => Readable.from([{ coords }]).pipe(cover).on('end', resolve))
} else {
  result.discs = liuLu(coords, radius).length / 2
}
console.log(JSON.stringify({ ...result, seconds: (performance.now() - start) / 1000 }))
