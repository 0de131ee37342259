import type { Task } from '../runtime/scheduler.js'

/** At a few nanoseconds per step, this many steps take somewhat under a millisecond. */
const STEPS_BETWEEN_YIELDS = 100_000

/** A loop that counts no work yields whenever its counter has all of these bits set. */
export const PAUSE_MASK = (1 << 13) - 1

/**
 * Counts the solver's work in steps. A step is about the cost of one distance test, which is a few
 * nanoseconds, and other operations add a rough multiple of it. Budgets are counted in steps and
 * never in time, so that a result is the same on every machine and with any number of threads.
 */
export class WorkMeter {
  steps = 0
  private stepsAtLastYield = 0

  /** Whether `shouldYield` would return true. A plain function uses it to end its loop. */
  get isDue(): boolean {
    return this.steps - this.stepsAtLastYield >= STEPS_BETWEEN_YIELDS
  }

  /** Returns true about once per millisecond of work. The caller should then yield. */
  shouldYield(): boolean {
    if (!this.isDue) return false
    this.stepsAtLastYield = this.steps
    return true
  }

  /**
   * Calls `visit` for each index below `count`, and yields as the work that it counts adds up. A bound
   * method suits it best, because V8 compiles a closure anew after each full garbage collection.
   */
  *forEach(count: number, visit: (index: number) => void): Task<void> {
    for (let next = 0; next < count;) {
      next = this.visitUntilDue(next, count, visit)
      if (this.shouldYield()) yield
    }
  }

  private visitUntilDue(next: number, count: number, visit: (index: number) => void): number {
    while (next < count && !this.isDue) visit(next++)
    return next
  }
}
