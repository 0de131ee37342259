/**
 * The solver's entry point. A greedy independent set bounds every connected component of a job, and a
 * greedy cover is tried on the small ones. On sparse input the two agree for most. Each other component
 * becomes a job of its own, which component.ts narrows, and the results are added up.
 */

import { groupBy } from '../collections/csr.js'
import { gather, where } from '../collections/lists.js'
import { runTask, type Task } from '../runtime/scheduler.js'
import { Component } from './component.js'
import { solveCoverExactly } from './exact/exact-cover.js'
import { solveIndependentSetExactly } from './exact/exact-independent-set.js'
import { fitsWhole } from './exact/integer-program.js'
import type { Executor, Job, Solution } from './job.js'
import { placesFreely, spanOf } from './job.js'
import { LowerBound } from './lower/lower-bound.js'
import { components } from './spatial/components.js'
import { NeighbourIndex, selectItems, selectWitnesses } from './spatial/neighbour-index.js'
import { JobTally } from './tally.js'
import {
  FAST_LATTICE_TRIALS,
  MAX_SETS_FOR_WHOLE_FLOOR,
  MAX_SETS_TO_TRY_GREEDILY,
  MIN_ITEMS_TO_SEND,
} from './tuning.js'
import { setBuilderFor } from './upper/choose-builder.js'
import { Cover } from './upper/cover.js'
import { sweepCover, type SetSink } from './upper/greedy.js'
import { completeCover, hexagonalCover } from './upper/hexagonal-cover.js'

/** Solves a job without blocking the event loop. An executor changes the time, not the result. */
export async function solveJob(
  job: Job,
  signal?: AbortSignal,
  executor?: Executor,
): Promise<Solution> {
  const index = await runTask(NeighbourIndex.of(job.shape, job, spanOf(job.problem)), signal)
  if (job.undivided) return solveComponent(job, index, signal)
  const tally = new JobTally(job, index)
  if (job.effort === 'fast') {
    await runTask(solveGreedily(job, index, tally), signal)
  } else {
    const parts = await runTask(findOpenParts(job, index, tally), signal)
    const queue: JobQueue = {
      has: (k) => k < parts.length,
      make: (k) => subJob(job, index, parts[k]),
      take: (k, solution) => tally.addPart(parts[k].items, solution),
    }
    await solveAll(queue, signal, executor)
  }
  return runTask(tally.finish(), signal)
}

/** Jobs that are made only as they are needed. Their solutions may come back in any order. */
export interface JobQueue {
  /** Whether its jobs take so much memory that only one should wait for a thread. */
  large?: boolean
  has(index: number): boolean
  make(index: number): Task<Job | undefined>
  take(index: number, solution: Solution): void
}

/** Solves the jobs of a queue, as many at a time as the executor allows. */
export async function solveAll(
  queue: JobQueue,
  signal?: AbortSignal,
  executor?: Executor,
): Promise<void> {
  let next = 0
  const solveInTurn = async (): Promise<void> => {
    while (queue.has(next)) {
      const index = next++
      const job = await runTask(queue.make(index), signal)
      if (!job) continue
      // A queue's only job stays on this thread, so that its components can go to the executor.
      const portable = !job.sites && job.slack.length >= MIN_ITEMS_TO_SEND
      const send = executor && portable && (index > 0 || queue.has(1))
      const solving = send ? executor.solve(job, signal) : solveJob(job, signal, executor)
      queue.take(index, await solving)
    }
  }
  const atOnce = !executor ? 1 : queue.large ? executor.threads + 1 : executor.concurrency
  await Promise.all(Array.from({ length: atOnce }, solveInTurn))
}

async function solveComponent(
  job: Job,
  index: NeighbourIndex,
  signal?: AbortSignal,
): Promise<Solution> {
  const component = await runTask(Component.of(job, index), signal)
  await runTask(component.narrow(job.effort), signal)
  if (job.effort === 'exact') await close(component, signal)
  const { lower, upper, cover } = component
  const tally = new JobTally(job, index)
  tally.shareLower(lower, component.lowerBound.weights)
  cover.anchors
    .slice(0, upper)
    .forEach((anchor, set) => tally.addSet(anchor, cover.centres, 3 * set))
  return { ...tally.solution(), open: Number(lower < upper) }
}

/**
 * Effort 'exact' tries an integer program and a longer search. A small program is usually the quicker
 * of the two. A dense component is searched first, because its program starts from the result.
 */
async function close(component: Component, signal?: AbortSignal): Promise<void> {
  const solveExactly =
    component.job.problem === 'independent-set' ? solveIndependentSetExactly : solveCoverExactly
  const program = (): Promise<void> => solveExactly(component, signal)
  const search = (): Promise<void> => runTask(component.narrow('best'), signal)
  for (const step of fitsWhole(component.index) ? [program, search] : [search, program]) {
    if (!component.closed) await step()
  }
}

/** A component that is left to be searched, and its share of the job's floor of work. */
interface Part {
  items: Int32Array
  share: number
}

/** Adds the greedy bounds of the whole job to the tally, with a lattice as the cover if that is smaller. */
function* solveGreedily(job: Job, index: NeighbourIndex, tally: JobTally): Task<void> {
  let cover = new Cover()
  const keep: SetSink = (item, centre) => cover.push(item, centre)
  yield* sweepCover(index, setBuilderFor(job, index), keep)
  const lattice =
    placesFreely(job) && (yield* hexagonalCover(index, FAST_LATTICE_TRIALS, cover.size))
  if (lattice) {
    cover = new Cover()
    yield* completeCover(index, lattice, keep)
  }
  yield* tally.addGreedy(cover, yield* greedyWitnesses(job, index), () => true)
}

/** Adds the small components whose greedy bounds agree to the tally, and returns the others, largest first. */
function* findOpenParts(job: Job, index: NeighbourIndex, tally: JobTally): Task<Part[]> {
  const witnesses = yield* greedyWitnesses(job, index)
  const { labels, count } = yield* components(index)
  const lowers = new Int32Array(count)
  for (const witness of witnesses) lowers[labels[witness]]++
  // Large components are marked as covered, so the sweep skips them and their `uppers` stay 0.
  const isLarge = lowers.map((lower) => Number(lower > MAX_SETS_TO_TRY_GREEDILY))
  const skipped = new Uint8Array(gather(isLarge, labels))
  const cover = new Cover()
  const keep: SetSink = (item, centre) => cover.push(item, centre)
  yield* sweepCover(index, setBuilderFor(job, index), keep, skipped)
  const uppers = new Int32Array(count)
  for (const anchor of cover.anchors) uppers[labels[anchor]]++
  const isClosed = (label: number): boolean => lowers[label] === uppers[label]
  yield
  yield* tally.addGreedy(cover, witnesses, (item) => isClosed(labels[item]))
  // With its items in order of x, a part's own index need not sort them again.
  const { first, members: ranks } = yield* groupBy(gather(labels, index.sweep), count)
  const members = gather(index.sweep, ranks)
  const open = where(count, (label) => !isClosed(label))
  // A component without a witness still needs a set.
  const setsNeeded = (label: number): number => Math.max(1, lowers[label])
  const openSets = open.reduce((sum, label) => sum + setsNeeded(label), 0)
  const floorPerSet = Math.min(1, MAX_SETS_FOR_WHOLE_FLOOR / witnesses.length) / openSets
  const parts = Array.from(open, (label) => ({
    items: members.subarray(first[label], first[label + 1]),
    share: setsNeeded(label) * floorPerSet,
  }))
  return parts.sort((a, b) => b.items.length - a.items.length)
}

function* greedyWitnesses(job: Job, index: NeighbourIndex): Task<Int32Array> {
  const { chosen } = (yield* LowerBound.of(job, index)).independentSet
  return where(index.size, (item) => chosen[item])
}

function* subJob(job: Job, index: NeighbourIndex, { items, share }: Part): Task<Job> {
  const selected = yield* selectItems(index, items)
  const witnesses = yield* selectWitnesses(job, gather(index.source, items), selected)
  const floorShare = (job.floorShare ?? 0) * share
  return { ...job, ...selected, witnesses, floorShare, undivided: true }
}
