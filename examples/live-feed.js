// How much ground did each van cover in each hour? An hour is printed, and its memory freed, as soon
// as the feed's own times are five minutes past its end.
import { pipeline } from 'node:stream/promises'
import { setTimeout as sleep } from 'node:timers/promises'
import { udcEstimator } from 'udc-stream'
import { reports } from './support/fleet.js'

async function* feed() {
  for (const report of reports(3)) {
    yield report
    await sleep(1)
  }
}

const estimator = udcEstimator({
  radius: '500m',
  by: 'van',
  time: 'time',
  period: '1h',
  grace: '5m',
})
estimator.on('warning', (warning) => console.warn(warning.message))

await pipeline(feed, estimator, async (estimates) => {
  for await (const { start, key, points, lower, upper } of estimates) {
    console.log(`${start} ${key}: ${points} reports, ${lower} to ${upper} discs`)
  }
})
console.log(`${estimator.late} reports came too late.`)
