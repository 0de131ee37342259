/**
 * Cooperative scheduling. Long computations run in time slices, and let the event loop have a turn
 * between slices. All the work of one thread shares one slice, so many short computations in a row
 * pause as often as one long one would.
 */

/** A long computation that yields about every millisecond, at places where it may be paused. */
export type Task<T> = Generator<void, T, void>

/** How long work may hold the event loop. It is under one frame of a 60 Hz display. */
export const SLICE_MS = 12

/** When the present slice began. It is undefined if no work has run in this turn of the loop. */
let sliceStart: number | undefined

/** Whether the present slice is used up, so that the caller should await `nextTurn`. */
export function sliceIsOver(): boolean {
  if (sliceStart !== undefined) return performance.now() - sliceStart > SLICE_MS
  startSlice()
  return false
}

/** Resolves after the event loop has had a turn, at the start of a new slice. */
export function nextTurn(): Promise<void> {
  return new Promise((resolve) =>
    defer(() => {
      startSlice()
      resolve()
    }),
  )
}

/** Runs a task in slices. It rejects with the signal's reason once the signal aborts. */
export async function runTask<T>(task: Task<T>, signal?: AbortSignal): Promise<T> {
  for (;;) {
    if (sliceIsOver()) await nextTurn()
    signal?.throwIfAborted()
    const step = task.next()
    if (step.done) return step.value
  }
}

/** Runs a task to its end without pausing, for callers that must answer synchronously. */
export function runTaskNow<T>(task: Task<T>): T {
  for (;;) {
    const step = task.next()
    if (step.done) return step.value
  }
}

/**
 * Visits the indices below `count` in ranges, and yields between them. V8 compiles a loop in a
 * generator or a closure many times over, so `visit` should leave its loop to a plain function.
 */
export function* inRanges(
  count: number,
  visit: (from: number, to: number) => void,
  rangeLength = 2 ** 13,
): Task<void> {
  for (let from = 0; from < count; from += rangeLength) {
    if (from > 0) yield
    visit(from, Math.min(count, from + rangeLength))
  }
}

/** Pauses if the slice is used up. Await it between the steps of work that is not a task. */
export async function giveWay(signal?: AbortSignal): Promise<void> {
  if (sliceIsOver()) await nextTurn()
  signal?.throwIfAborted()
}

function startSlice(): void {
  // The slice also ends when the work stops by itself, so that idle time never counts against it.
  if (sliceStart === undefined) defer(() => (sliceStart = undefined))
  sliceStart = performance.now()
}

/**
 * Calls back in a later turn of the event loop. Browsers have no `setImmediate` and delay nested
 * timers by 4 ms, so there a message through a channel does the same job.
 */
function defer(callback: () => void): void {
  const { setImmediate } = globalThis as { setImmediate?: (callback: () => void) => unknown }
  if (setImmediate) return void setImmediate(callback)
  const { port1, port2 } = new MessageChannel()
  port1.addEventListener('message', () => {
    port1.close()
    callback()
  })
  port1.start()
  port2.postMessage(undefined)
}
