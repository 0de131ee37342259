import { Component } from './component.js'
import { components } from './spatial/components.js'
import { Cover } from './upper/cover.js'
import { solveExactly } from './exact/solve-exactly.js'
import { sweepCover, type SetSink } from './upper/greedy.js'
import { completeCover, hexagonalCover } from './upper/hexagonal-cover.js'
import type { Executor, Job, Solution } from './job.js'
import { groupBy } from '../collections/csr.js'
import { setBuilderFor } from './upper/set-builder.js'
import { PAUSE_MASK, selectItems, NeighbourIndex } from './spatial/neighbour-index.js'
import { JobTally } from './tally.js'
import { runTask, type Task } from '../runtime/scheduler.js'
import { LowerBound } from './lower/lower-bound.js'
import { spanOf } from './job.js'

/** A smaller job takes longer to send to a thread than to solve. */
const WORTH_SENDING = 200

/**
 * Solves a job without holding the event loop. A sweep brackets every connected component, and
 * those that it leaves open are searched one by one. The executor changes the time, not the result.
 */
export async function solveJob(
  job: Job,
  signal?: AbortSignal,
  executor?: Executor,
): Promise<Solution> {
  const scene = await runTask(NeighbourIndex.of(job.shape, job, spanOf(job.problem)), signal)
  if (job.undivided) return solveComponent(job, scene, signal)
  const tally = new JobTally(job, scene)
  const parts = await runTask(sweep(job, scene, tally), signal)
  const queue: JobQueue = {
    has: (k) => k < parts.length,
    make: (k) => partOf(job, scene, parts[k]),
    take: (k, solution) => tally.addPart(parts[k], solution),
  }
  await solveAll(queue, signal, executor)
  return runTask(tally.finish(), signal)
}

/** Jobs that are made only as they are needed. Their solutions may come back in any order. */
export interface JobQueue {
  has(index: number): boolean
  make(index: number): Task<Job | undefined>
  take(index: number, solution: Solution): void
}

export async function solveAll(
  queue: JobQueue,
  signal?: AbortSignal,
  executor?: Executor,
): Promise<void> {
  let next = 0
  const lane = async (): Promise<void> => {
    while (queue.has(next)) {
      const index = next++
      const job = await runTask(queue.make(index), signal)
      if (!job) continue
      // A job that is alone stays here, where its own parts can be shared out.
      const send = executor && job.slack.length >= WORTH_SENDING && (index > 0 || queue.has(1))
      const solving = send ? executor.solve(job, signal) : solveJob(job, signal, executor)
      queue.take(index, await solving)
    }
  }
  await Promise.all(Array.from({ length: executor?.concurrency ?? 1 }, lane))
}

async function solveComponent(
  job: Job,
  scene: NeighbourIndex,
  signal?: AbortSignal,
): Promise<Solution> {
  const component = await runTask(Component.of(job, scene), signal)
  await runTask(component.narrow(job.effort), signal)
  if (job.effort === 'exact' && !component.closed) await solveExactly(component, signal)
  if (job.effort === 'exact' && !component.closed) await runTask(component.narrow('best'), signal)
  const { lower, upper, weights, cover } = component
  const tally = new JobTally(job, scene)
  let sum = 0
  for (let item = 0; item < scene.size; item++) sum += weights[item]
  for (let item = 0; item < scene.size; item++)
    tally.addLower(item, (weights[item] * lower) / (sum || 1))
  cover.anchors
    .slice(0, upper)
    .forEach((anchor, set) => tally.addSet(anchor, cover.centres, 3 * set))
  return { ...tally.solution(), lower, open: Number(lower < upper) }
}

/** Tallies the components that a sweep closes, and returns the items of the others, largest first. */
function* sweep(job: Job, scene: NeighbourIndex, tally: JobTally): Task<Int32Array[]> {
  const searching = job.effort !== 'fast'
  let cover = new Cover()
  const keep: SetSink = (item, centre) => cover.push(item, centre)
  yield* sweepCover(scene, setBuilderFor(job.problem, scene), keep)
  // A search tries the lattice itself, component by component.
  const lattice =
    !searching && job.problem === 'cover' && (yield* hexagonalCover(scene, 12, cover.size))
  if (lattice) {
    cover = new Cover()
    yield* completeCover(scene, lattice, keep)
  }
  const { anchors } = cover
  const marks = (yield* LowerBound.of(job, scene)).marks()
  const { labels, count } = searching
    ? yield* components(scene)
    : { labels: new Int32Array(scene.size), count: 1 }
  const gaps = new Int32Array(count)
  if (searching) {
    for (const anchor of anchors) gaps[labels[anchor]]++
    for (let item = 0; item < scene.size; item++) gaps[labels[item]] -= marks[item]
  }
  for (let item = 0; item < scene.size; item++) {
    if (marks[item] && gaps[labels[item]] === 0) tally.addLower(item, 1)
    if ((item & PAUSE_MASK) === PAUSE_MASK) yield
  }
  for (let set = 0; set < cover.size; set++) {
    const anchor = anchors[set]
    if (gaps[labels[anchor]] === 0) tally.addSet(anchor, cover.centres, 3 * set)
    if ((set & PAUSE_MASK) === PAUSE_MASK) yield
  }
  if (!searching) return []
  const { first, members } = yield* groupBy(labels, count)
  const parts: Int32Array[] = []
  for (let k = 0; k < count; k++) {
    if (gaps[k] !== 0) parts.push(members.subarray(first[k], first[k + 1]))
  }
  return parts.sort((a, b) => b.length - a.length)
}

function* partOf(job: Job, scene: NeighbourIndex, items: Int32Array): Task<Job> {
  const sources = items.map((item) => scene.source[item])
  const witnesses = job.witnesses && (yield* selectItems(job.witnesses, sources))
  return { ...job, ...(yield* selectItems(scene, items)), witnesses, undivided: true }
}
