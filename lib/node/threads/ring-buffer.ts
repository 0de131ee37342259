/**
 * Carries points from a reading worker to the main thread's sketch, through a lock-free ring buffer
 * in shared memory that has one writer and one reader.
 *
 * A sample of many windows takes nearly as much time and memory to build from part of a stream as
 * from all of it, so it does not pay to build one on each thread. Only the main thread builds it.
 * It publishes its sampling threshold, and each worker sends only the points that pass that
 * threshold. `Prefilter` says why the result is the same as that of a single thread.
 *
 * Early in a stream the threshold is high, and the main thread cannot keep up. It then spends most of
 * its time on windows that it will later drop. So a worker that finds its ring full defers the points
 * of high priorities: it counts them, but does not send them. If the threshold ends below those
 * priorities, the points were never needed. Otherwise the worker reads that split again and sends them.
 */

import type { Prefilter } from '../../algorithms/algorithm.js'
import type { CoreSketch } from '../../api/sketch.js'
import type { Task } from '../../runtime/scheduler.js'

/** How many points a ring holds. It must be a power of two, so that positions survive 32-bit overflow. */
const CAPACITY = 2 ** 17
/** The most points that are written or read in one step. */
const STEP_POINTS = 2 ** 11
const BYTES_PER_POINT = 2 * Float64Array.BYTES_PER_ELEMENT

/** The slots of `RingBuffer.control`. The first two count points, modulo 2^32. */
const WRITTEN = 0
const READ = 1
const CLOSED = 2
const CONTROL_SLOTS = 3

/** The slots of `RingBuffer.limits`, which are the fields of the main thread's `Prefilter`. */
const THRESHOLD = 0
const DEFERRABLE = 1
const LIMIT_SLOTS = 2

/** The threshold that tells a worker to add every point to its own sketch. */
const NO_THRESHOLD = 0

/** All three arrays are in shared memory. */
export interface RingBuffer {
  /** The x and y of each point. It is empty if the algorithm has no prefilter. */
  coords: Float64Array
  control: Int32Array
  /** The priorities that the main thread publishes, which can be as large as 2^32. */
  limits: BigInt64Array
}

/** Makes a ring that feeds the given sketch of the main thread. */
export function createRingBuffer({ prefilter }: CoreSketch, capacity = CAPACITY): RingBuffer {
  const ring = {
    coords: new Float64Array(new SharedArrayBuffer(prefilter ? BYTES_PER_POINT * capacity : 0)),
    control: new Int32Array(new SharedArrayBuffer(CONTROL_SLOTS * Int32Array.BYTES_PER_ELEMENT)),
    limits: new BigInt64Array(new SharedArrayBuffer(LIMIT_SLOTS * BigInt64Array.BYTES_PER_ELEMENT)),
  }
  publishLimits(ring, prefilter)
  return ring
}

/** The worker's end of the ring. */
export class RingWriter {
  /** The least priority that it has deferred since `begin`, or Infinity. */
  deferredFrom = Infinity
  private mayDefer = false
  private least = 0
  private written = 0

  constructor(
    private readonly ring: RingBuffer,
    private readonly sketch: CoreSketch,
  ) {}

  /** Call it before each split. Points are deferred only if the split is `repeatable`. */
  begin(repeatable: boolean): void {
    this.deferredFrom = Infinity
    this.mayDefer = repeatable
    this.least = 0
  }

  /**
   * Prepares for the second reading of a split, in which only its deferred points are written. It
   * returns false if the main thread has no more need of those.
   */
  beginAgain(deferredFrom: number): boolean {
    this.begin(false)
    this.least = deferredFrom
    const threshold = this.limit(THRESHOLD)
    return threshold === NO_THRESHOLD || threshold > deferredFrom
  }

  /**
   * While the main thread publishes a threshold, this writes the points that pass it to the ring, and
   * blocks if the ring is full. Otherwise it adds the points to the worker's own sketch.
   */
  add(coords: Float64Array, from: number, to: number): void {
    const { state, prefilter } = this.sketch
    const { control } = this.ring
    const capacity = this.ring.coords.length / 2
    while (from < to) {
      const threshold = this.limit(THRESHOLD)
      if (threshold === NO_THRESHOLD) return state.add(coords, from, to)
      const position = this.written & (capacity - 1)
      const count = Math.min(to - from, STEP_POINTS, capacity - position)
      const read = Atomics.load(control, READ)
      if (((this.written - read) | 0) + count > capacity) {
        const deferrable = this.limit(DEFERRABLE)
        if (this.mayDefer && deferrable < threshold)
          this.deferredFrom = Math.min(this.deferredFrom, deferrable)
        Atomics.wait(control, READ, read)
        continue
      }
      const wanted = { least: this.least, threshold: Math.min(threshold, this.deferredFrom) }
      const free = this.ring.coords.subarray(2 * position)
      this.written = (this.written + prefilter!.apply(coords, from, from + count, wanted, free)) | 0
      Atomics.store(control, WRITTEN, this.written)
      from += count
    }
  }

  /** Tells the main thread that the worker has written its last point. */
  close(): void {
    Atomics.store(this.ring.control, CLOSED, 1)
  }

  private limit(slot: number): number {
    return Number(Atomics.load(this.ring.limits, slot))
  }
}

/**
 * The main thread's end of the rings. It adds the points that have arrived to the sketch, and
 * publishes the sketch's latest threshold. It returns whether any ring is still open.
 */
export function* drainRings(
  rings: readonly RingBuffer[],
  { state, prefilter }: CoreSketch,
): Task<boolean> {
  let anyOpen = false
  for (const ring of rings) {
    const { coords, control } = ring
    const capacity = coords.length / 2
    // CLOSED is loaded before WRITTEN, so that the count of a closed ring is its final one.
    if (Atomics.load(control, CLOSED) === 0) anyOpen = true
    const written = Atomics.load(control, WRITTEN)
    let read = Atomics.load(control, READ)
    while (read !== written) {
      const position = read & (capacity - 1)
      const count = Math.min((written - read) | 0, STEP_POINTS, capacity - position)
      state.add(coords, position, position + count)
      read = (read + count) | 0
      Atomics.store(control, READ, read)
      Atomics.notify(control, READ)
      yield
    }
    publishLimits(ring, prefilter)
  }
  return anyOpen
}

function publishLimits({ limits }: RingBuffer, prefilter: Prefilter | undefined): void {
  if (!prefilter) return
  Atomics.store(limits, THRESHOLD, BigInt(prefilter.threshold ?? NO_THRESHOLD))
  Atomics.store(limits, DEFERRABLE, BigInt(prefilter.deferrable))
}
