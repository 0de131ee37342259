import { once } from 'node:events'
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises'
import type { Worker } from 'node:worker_threads'
import type { Settings } from '../../algorithms/settings.js'
import { CoreSketch, loadSketch } from '../../api/sketch.js'
import { noPoints } from '../../formats/index.js'
import { runTask } from '../../runtime/scheduler.js'
import { noteNoWorker } from './debug.js'
import { planParts, type Part } from './plan.js'
import { createRelay, receive, type Relay } from './relay.js'
import { assign, readShare, type Assignment, type Outcome } from './share.js'
import { readSource, total } from './source.js'
import type { BatchSink, ReadContext, Source, Tally } from './source.js'
import type { Report } from './udc-read-worker.js'
import { startWorker, unpackError } from './workers.js'

const PROGRESS_MS = 100

export interface Reading<S> {
  sketch: S
  /** One for each source. */
  tallies: Tally[]
}

/** A worker did not start, or ended without its report. The points that it had read are gone. */
class WorkerLost extends Error {}

/**
 * Reads regular files on several threads, this one among them, and merges their sketches. The
 * result, or the error, is what reading them in order would give. It gives nothing if a worker is
 * lost, and the caller must then read the files itself.
 */
export async function readInParallel<S extends CoreSketch>(
  sources: readonly Source[],
  create: () => S,
  threads: number,
  context: ReadContext,
): Promise<Reading<S> | undefined> {
  const attempt = async (parts: Part[]): Promise<Reading<S> | undefined> => {
    const sketch = create()
    const { outcomes, snapshots } = await readParts(parts, sketch, threads, context)
    const tallies = await review(parts, outcomes, sketch.settings, context)
    if (!tallies) return undefined
    for (const snapshot of snapshots) {
      const share = loadSketch(snapshot)
      await nextTurn()
      sketch.merge(share)
      await nextTurn()
    }
    return { sketch, tallies }
  }
  try {
    let reading = await attempt(await planParts(sources, context.options, threads))
    if (!reading) {
      // After a cut inside a quoted field a sketch may hold false points, and cannot give them back.
      context.onRestart?.()
      reading = (await attempt(sources.map((source) => ({ source }))))!
    }
    for (const { layout, source } of reading.tallies) if (layout) context.onLayout?.(layout, source)
    return reading
  } catch (error) {
    if (!(error instanceof WorkerLost)) throw error
    context.onRestart?.()
    return noteNoWorker(error)
  }
}

async function readParts(
  parts: Part[],
  sketch: CoreSketch,
  threads: number,
  { options, signal, onProgress }: ReadContext,
): Promise<{ outcomes: Outcome[]; snapshots: Uint8Array[] }> {
  signal?.throwIfAborted()
  const assignment = assign(parts, sketch.settings, options)
  const count = Math.min(threads, parts.length) - 1
  const relays = Array.from({ length: count }, () => createRelay(sketch))
  const workers = relays.map((relay) => startWorker('udc-read-worker.js', { assignment, relay }))
  const stopper = new AbortController()
  const stop = (): void => stopper.abort(signal?.reason)
  signal?.addEventListener('abort', stop)
  const timer = onProgress && watchProgress(assignment, onProgress)
  const reported = Promise.race([
    Promise.all(workers.map(reportOf)),
    once(stopper.signal, 'abort').then(() => Promise.reject(stopper.signal.reason)),
  ])
  const ownShare = readOwnShare(assignment, sketch, relays, stopper.signal)
  try {
    const [own, reports] = await Promise.all([ownShare, reported])
    const outcomes = own.concat(...reports.map((report) => report.outcomes))
    return {
      outcomes: outcomes.sort((a, b) => a.index - b.index),
      snapshots: reports.map((report) => report.snapshot),
    }
  } finally {
    signal?.removeEventListener('abort', stop)
    stop()
    clearInterval(timer)
    // No thread may still be reading when the caller closes the files.
    await Promise.allSettled([ownShare, ...workers.map((worker) => worker?.terminate())])
  }
}

function reportOf(worker: Worker | undefined): Promise<Report> {
  return new Promise((resolve, reject) => {
    if (!worker) return reject(new WorkerLost('a reading thread could not start'))
    worker.once('message', resolve)
    worker.once('exit', (code) => reject(new WorkerLost(`a reading thread exited with ${code}`)))
  })
}

/** What the workers send comes first, so this thread reads only as much as it has time to spare. */
async function readOwnShare(
  assignment: Assignment,
  sketch: CoreSketch,
  relays: Relay[],
  signal: AbortSignal,
): Promise<Outcome[]> {
  const catchUp = (): Promise<boolean> => runTask(receive(relays, sketch), signal)
  const sink: BatchSink = {
    get records() {
      return sketch.records
    },
    add(batch) {
      sketch.add(batch)
      return catchUp()
    },
  }
  const outcomes = await readShare(assignment, sink, signal)
  while (await catchUp()) await sleep(1)
  return outcomes
}

function watchProgress(
  { progress }: Assignment,
  onProgress: NonNullable<ReadContext['onProgress']>,
): NodeJS.Timeout {
  const drain = (slot: number): number => Number(Atomics.exchange(progress, slot, 0n))
  return setInterval(() => onProgress(drain(0), drain(1)), PROGRESS_MS)
}

/** Joins the ranges of each source, and throws the first fault. Gives nothing if a cut was wrong. */
async function review(
  parts: Part[],
  outcomes: Outcome[],
  settings: Settings,
  { options, signal }: ReadContext,
): Promise<Tally[] | undefined> {
  const tallies: Tally[] = []
  let ranges: Tally[] = []
  for (const outcome of outcomes) {
    const { source, range } = parts[outcome.index]
    if ('failure' in outcome) {
      // Only now is it known where the range starts, so it fails again with true numbers.
      const before = { lines: total(ranges, 'lines'), points: total(ranges, 'points') }
      const scratch = CoreSketch.of(settings)
      if (range) await readSource(source, scratch, { options, signal }, { ...range, before })
      throw unpackError(outcome.failure)
    }
    if (!outcome.tally.clean) return undefined
    ranges.push(outcome.tally)
    if (range && range.end < Infinity) continue
    tallies.push(join(source, ranges))
    ranges = []
  }
  return tallies
}

function join(source: Source, ranges: Tally[]): Tally {
  const [points, missing, invalid, lines] = (
    ['points', 'missing', 'invalid', 'lines'] as const
  ).map((field) => total(ranges, field))
  if (points === 0 && missing + invalid > 0) throw noPoints(missing, invalid, source.name)
  return { source, layout: ranges[0].layout, points, missing, invalid, lines, clean: true }
}
