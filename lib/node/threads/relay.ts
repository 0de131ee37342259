import type { PointSink } from '../../api/point-validator.js'
import type { CoreSketch } from '../../api/sketch.js'
import type { Task } from '../../runtime/scheduler.js'

/** Points in the ring, a power of two, and how many go in or out at a time. */
const CAPACITY = 2 ** 17
const RUN = 2 ** 11

/** Slots of `Relay.counts`. The first two count points, and wrap around. */
const WRITTEN = 0
const TAKEN = 1
const CLOSED = 2

/**
 * A ring in shared memory that carries points from a worker to the main thread's state. A sample of
 * many windows costs every thread about as much to build and hold as it costs one alone. So only the
 * main thread builds it, and the workers send just the points that it still keeps.
 */
export interface Relay {
  coords: Float64Array
  counts: Int32Array
  /** The main state's `bar`, or 0 for none. An out-of-date one is as safe as the latest. */
  bar: BigInt64Array
}

export function createRelay({ prefilter }: CoreSketch): Relay {
  return {
    coords: new Float64Array(new SharedArrayBuffer(prefilter ? 16 * CAPACITY : 0)),
    counts: new Int32Array(new SharedArrayBuffer(12)),
    bar: new BigInt64Array(new SharedArrayBuffer(8)).fill(BigInt(prefilter?.threshold ?? 0)),
  }
}

/** For a worker: puts each point in its own state, or in the ring. It blocks while that is full. */
export function sender(
  { coords: ring, counts, bar }: Relay,
  { state, prefilter }: CoreSketch,
): PointSink {
  let written = 0
  return (coords, from, to) => {
    while (from < to) {
      const limit = Number(Atomics.load(bar, 0))
      if (limit === 0) return state.add(coords, from, to)
      const at = written & (CAPACITY - 1)
      const count = Math.min(to - from, RUN, CAPACITY - at)
      const taken = Atomics.load(counts, TAKEN)
      if (((written - taken) | 0) + count > CAPACITY) {
        Atomics.wait(counts, TAKEN, taken)
        continue
      }
      const sent = prefilter!.apply(coords, from, (from += count), limit, ring.subarray(2 * at))
      Atomics.store(counts, WRITTEN, (written = (written + sent) | 0))
    }
  }
}

export function close({ counts }: Relay): void {
  Atomics.store(counts, CLOSED, 1)
}

/** For the main thread: takes the points that have come. Returns whether more may follow. */
export function* receive(
  relays: readonly Relay[],
  { state, prefilter }: CoreSketch,
): Task<boolean> {
  let open = false
  for (const { coords, counts, bar } of relays) {
    if (Atomics.load(counts, CLOSED) === 0) open = true
    const written = Atomics.load(counts, WRITTEN)
    for (let taken = Atomics.load(counts, TAKEN); taken !== written;) {
      const at = taken & (CAPACITY - 1)
      const count = Math.min((written - taken) | 0, RUN, CAPACITY - at)
      state.add(coords, at, at + count)
      Atomics.store(counts, TAKEN, (taken = (taken + count) | 0))
      Atomics.notify(counts, TAKEN)
      yield
    }
    Atomics.store(bar, 0, BigInt(prefilter?.threshold ?? 0))
  }
  return open
}
