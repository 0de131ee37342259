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

  /** Returns true about once per millisecond of work. The caller should then yield. */
  shouldYield(): boolean {
    if (this.steps - this.stepsAtLastYield < STEPS_BETWEEN_YIELDS) return false
    this.stepsAtLastYield = this.steps
    return true
  }
}
