// One of the jobs of sections/groups.js.
import { createReadStream } from 'node:fs'
import { pipeline } from 'node:stream/promises'
import { setFlagsFromString } from 'node:v8'
import { runInNewContext } from 'node:vm'
import { parse, sketchFiles, udcEstimator } from 'udc-stream'
import { randomFrom } from '../planted.js'

const { job, path, options, periods } = JSON.parse(process.argv[2])

setFlagsFromString('--expose-gc')
const collectGarbage = runInNewContext('gc')

async function estimate(...stages) {
  const estimator = udcEstimator({ ...options, every: Infinity })
  let groups = 0
  estimator.on('estimate', () => groups++)
  await pipeline(...stages, estimator)
  return { groups }
}

/** Ten vehicles that each report 20 times a minute. It notes the memory in use along the way. */
function* feed(held) {
  const random = randomFrom(1)
  const ids = Array.from({ length: 200 }, (_, i) => `vehicle ${i % 10}`)
  for (let minute = 1; minute <= periods; minute++) {
    const times = ids.map((_, i) => Date.UTC(2024, 0, 1, 0, minute, 0.3 * i))
    const coords = Float64Array.from({ length: 400 }, () => minute + 20 * random())
    yield { coords, kept: new Map(Object.entries({ id: ids, time: times })) }
    if (minute % Math.ceil(periods / 10) > 0) continue
    collectGarbage()
    const { heapUsed, arrayBuffers } = process.memoryUsage()
    held.push(heapUsed + arrayBuffers)
  }
}

const JOBS = {
  estimate: () => estimate(createReadStream(path), parse()),
  read: async () => ({ points: (await sketchFiles(path, { ...options, threads: 1 })).points }),
  async feed() {
    const held = []
    return { ...(await estimate(feed(held))), first: held[0], last: held.at(-1) }
  },
}

console.log(JSON.stringify(await JOBS[job]()))
