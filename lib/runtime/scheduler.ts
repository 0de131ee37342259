/** A long computation that yields every millisecond or so, where it may be paused. */
export type Task<T> = Generator<void, T, void>

/** How long tasks run before the event loop gets its turn. */
const SLICE_MS = 12

// Shared by all tasks, so that many short ones in a row give way as one long one would.
let sliceEnd = 0

/** Runs a task without holding the event loop. Rejects with the signal's reason once it aborts. */
export async function runTask<T>(task: Task<T>, signal?: AbortSignal): Promise<T> {
  for (;;) {
    if (performance.now() >= sliceEnd) {
      await new Promise((resolve) => setImmediate(resolve))
      sliceEnd = performance.now() + SLICE_MS
    }
    signal?.throwIfAborted()
    const step = task.next()
    if (step.done) return step.value
  }
}

/** Lets the event loop have its turn if it is due, between steps that are not tasks. */
export function giveWay(signal?: AbortSignal): Promise<void> {
  return runTask(idle(), signal)
}

function* idle(): Task<void> {}
