import { expect, onTestFinished, test, vi } from 'vitest'
import { solveJob } from '../../../dist/solver/solve.js'
import { SolverPool } from '../../../dist/node/threads/solver-pool.js'

const SHAPE = { kind: 'round', curvature: 0 }

function jobOf(count, seed, effort = 'balanced') {
  const coords = new Float64Array(3 * count)
  const side = Math.sqrt(count)
  for (let i = 0; i < count; i++) {
    coords[3 * i] = (((i + seed) * 0.7548776662) % 1) * side
    coords[3 * i + 1] = (((i + seed) ** 2 * 0.5698402909) % 1) * side
  }
  return { coords, slack: new Float64Array(count), problem: 'cover', shape: SHAPE, effort }
}

/** A pool whose worker has started, so that it takes its share of the next jobs. */
async function warmPool() {
  const pool = new SolverPool(2)
  onTestFinished(() => pool.close())
  const round = () => Promise.all([1, 2, 3].map((seed) => pool.solve(jobOf(200, seed))))
  await vi.waitUntil(() => round().then(() => pool.workers[0]?.ready), {
    timeout: 60_000,
    interval: 0,
  })
  return pool
}

test('workers give the solutions of this thread, each to its own caller', async () => {
  const pool = await warmPool()
  const jobs = Array.from({ length: 8 }, (_, i) => jobOf(50 + 20 * i, i))
  const solutions = jobs.map((job) => pool.solve(job))
  expect(pool.workers[0].jobs).not.toHaveLength(0)
  expect(await Promise.all(solutions)).toEqual(await Promise.all(jobs.map((job) => solveJob(job))))
})

test('a job that fails on a worker rejects, and the others go on', async () => {
  const pool = await warmPool()
  const jobs = [jobOf(50, 0), { ...jobOf(50, 1), coords: null }, jobOf(50, 2)]
  const results = await Promise.allSettled(jobs.map((job) => pool.solve(job)))
  expect(results.map(({ status }) => status)).toEqual(['fulfilled', 'rejected', 'fulfilled'])
})

test('a signal rejects every job, running or waiting, and stops the workers', async () => {
  const pool = await warmPool()
  const { thread } = pool.workers[0]
  const controller = new AbortController()
  const jobs = [1, 2, 3, 4].map((seed) =>
    pool.solve(jobOf(50_000, seed, 'best'), controller.signal),
  )
  controller.abort('enough')
  expect(await Promise.allSettled(jobs)).toEqual(
    Array(4).fill({ status: 'rejected', reason: 'enough' }),
  )
  await vi.waitUntil(() => thread.threadId === -1, 30_000)
})

test('the jobs of a worker that exits are solved on this thread', async () => {
  const pool = await warmPool()
  const [{ thread, jobs: sent }] = pool.workers
  const jobs = Array.from({ length: 4 }, (_, i) => jobOf(2000, i))
  const solutions = jobs.map((job) => pool.solve(job))
  expect(sent).not.toHaveLength(0)
  await thread.terminate()
  expect(await Promise.all(solutions)).toEqual(await Promise.all(jobs.map((job) => solveJob(job))))
  expect(pool.workers).toEqual([])
}, 20_000)
