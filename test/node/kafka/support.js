import { spawn, spawnSync } from 'node:child_process'
import { setTimeout as sleep } from 'node:timers/promises'
import { createSketch } from '../../../lib/index.js'

export async function until(condition, ms = 60_000) {
  for (const deadline = Date.now() + ms; !(await condition()); await sleep(5)) {
    if (Date.now() > deadline) throw new Error(`timed out waiting for ${condition}`)
  }
}

/** Points `from` up to `to` of a sequence that fills a square evenly. */
export function pointsOf(from, to, side = 1000) {
  return Array.from({ length: to - from }, (_, i) => ({
    x: (((from + i) * 0.7548776662466927) % 1) * side,
    y: (((from + i) * 0.5698402909980532) % 1) * side,
  }))
}

export function onePass(points, options) {
  const sketch = createSketch(options)
  for (const point of points) sketch.add(point)
  return Buffer.from(sketch.toBytes())
}

export const holds = (reducer, bytes) => bytes.equals(reducer.snapshot() ?? Buffer.alloc(0))

export const kcatMissing = () => Boolean(spawnSync('kcat', ['-V']).error)

/** Why there is no broker to test against, if so. */
export function brokerMissing() {
  if (process.env.KAFKA_BROKERS || !kcatMissing()) return undefined
  return 'the Kafka broker tests need kcat on the PATH, or KAFKA_BROKERS'
}

/** The cluster of KAFKA_BROKERS, or else a mock. */
export async function startCluster() {
  const { KAFKA_BROKERS } = process.env
  if (KAFKA_BROKERS) return { brokers: KAFKA_BROKERS.split(','), real: true, stop() {} }
  return startMock()
}

/** Starts librdkafka's mock cluster, which lives until its input closes. */
export async function startMock() {
  const kcat = spawn('kcat', '-b 127.0.0.1:1 -X test.mock.num.brokers=1 -P -t keep'.split(' '))
  let log = ''
  kcat.stderr.on('data', (text) => (log += text))
  const address = () => /replaced with (127\.0\.0\.1:\d+)\s/.exec(log)?.[1]
  await until(address, 10_000)
  return { brokers: [address()], real: false, stop: () => kcat.stdin.end() }
}

/** Short enough for tests, and within what a broker allows by default. */
export const TIMEOUTS = {
  sessionTimeout: 6000,
  heartbeatInterval: 500,
  rebalanceTimeout: 8000,
  maxWaitTimeInMs: 100,
}
