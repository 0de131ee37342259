/**
 * Carries points from a reading worker to the main thread's sketch, through a lock-free ring buffer
 * in shared memory that has one writer and one reader.
 *
 * A sample of many windows takes nearly as much time and memory to build from part of a stream as
 * from all of it, so it does not pay to build one on each thread. Only the main thread builds it.
 * It publishes its sampling threshold, and each worker sends only the points that pass that
 * threshold. `Prefilter` says why the result is the same as that of a single thread.
 */

import type { PointSink } from '../../api/point-validator.js'
import type { CoreSketch } from '../../api/sketch.js'
import type { Task } from '../../runtime/scheduler.js'

/** How many points the ring holds. A power of two, so that positions survive 32-bit overflow. */
const CAPACITY = 2 ** 17
/** The most points that are written or read in one step. */
const STEP_POINTS = 2 ** 11
const BYTES_PER_POINT = 2 * Float64Array.BYTES_PER_ELEMENT

/** The slots of `RingBuffer.control`. The first two count points, modulo 2^32. */
const WRITTEN = 0
const READ = 1
const CLOSED = 2
const CONTROL_SLOTS = 3

/** The threshold that tells a worker to add every point to its own sketch. */
const NO_THRESHOLD = 0

/** All three arrays are in shared memory. */
export interface RingBuffer {
  /** The x and y of each point. It is empty if the algorithm has no prefilter. */
  coords: Float64Array
  control: Int32Array
  /** Its one element is the main thread's sampling threshold, which can be as large as 2^32. */
  threshold: BigInt64Array
}

/** Makes a ring that feeds the given sketch of the main thread. */
export function createRingBuffer({ prefilter }: CoreSketch): RingBuffer {
  const threshold = new BigInt64Array(new SharedArrayBuffer(BigInt64Array.BYTES_PER_ELEMENT))
  return {
    coords: new Float64Array(new SharedArrayBuffer(prefilter ? BYTES_PER_POINT * CAPACITY : 0)),
    control: new Int32Array(new SharedArrayBuffer(CONTROL_SLOTS * Int32Array.BYTES_PER_ELEMENT)),
    threshold: threshold.fill(BigInt(prefilter?.threshold ?? NO_THRESHOLD)),
  }
}

/**
 * The worker's end of the ring. While the main thread publishes a threshold, the sink writes the
 * points that pass it to the ring, and blocks if the ring is full. Otherwise it adds the points to
 * the worker's own sketch.
 */
export function ringWriter(ring: RingBuffer, { state, prefilter }: CoreSketch): PointSink {
  const { control } = ring
  let written = 0
  return (coords, from, to) => {
    while (from < to) {
      const threshold = Number(Atomics.load(ring.threshold, 0))
      if (threshold === NO_THRESHOLD) return state.add(coords, from, to)
      const position = written & (CAPACITY - 1)
      const count = Math.min(to - from, STEP_POINTS, CAPACITY - position)
      const read = Atomics.load(control, READ)
      if (((written - read) | 0) + count > CAPACITY) {
        Atomics.wait(control, READ, read)
        continue
      }
      const free = ring.coords.subarray(2 * position)
      written = (written + prefilter!.apply(coords, from, from + count, threshold, free)) | 0
      Atomics.store(control, WRITTEN, written)
      from += count
    }
  }
}

/** Tells the main thread that the worker has written its last point. */
export function closeRing({ control }: RingBuffer): void {
  Atomics.store(control, CLOSED, 1)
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
  for (const { coords, control, threshold } of rings) {
    // CLOSED is loaded before WRITTEN, so that the count of a closed ring is its final one.
    if (Atomics.load(control, CLOSED) === 0) anyOpen = true
    const written = Atomics.load(control, WRITTEN)
    let read = Atomics.load(control, READ)
    while (read !== written) {
      const position = read & (CAPACITY - 1)
      const count = Math.min((written - read) | 0, STEP_POINTS, CAPACITY - position)
      state.add(coords, position, position + count)
      read = (read + count) | 0
      Atomics.store(control, READ, read)
      Atomics.notify(control, READ)
      yield
    }
    Atomics.store(threshold, 0, BigInt(prefilter?.threshold ?? NO_THRESHOLD))
  }
  return anyOpen
}
