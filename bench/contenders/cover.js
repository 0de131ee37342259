// From points in memory to centres in memory: `udcCover` at an effort, or else Liu–Lu.
import { Readable } from 'node:stream'
import { udcCover } from 'udc-stream'
import { liuLu } from '../baselines.js'
import { load } from '../datasets.js'

const cell = JSON.parse(process.argv[2])
const { radius, effort } = cell
const coords = await load(cell)

const start = performance.now()
const result = { points: coords.length / 2 }
if (effort) {
  const cover = udcCover({ radius, effort })
  cover.on('estimate', ({ lower, open }) => Object.assign(result, { lower, open }))
  result.discs = 0
  cover.on('data', () => result.discs++)
  await new Promise((resolve) => Readable.from([{ coords }]).pipe(cover).on('end', resolve))
} else {
  result.discs = liuLu(coords, radius).length / 2
}
console.log(JSON.stringify({ ...result, seconds: (performance.now() - start) / 1000 }))
