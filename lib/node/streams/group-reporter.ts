/** When the estimates of a grouped sketch come out, for the estimator streams and `udc estimate`. */

import type { PointFeeder } from '../../api/feeder.js'
import type { GroupedSketch } from '../../api/groups/grouped-sketch.js'
import { lateRecords, missingValues } from '../../api/groups/problems.js'
import type { Group } from '../../api/groups/table.js'
import type { GroupEstimate } from '../../api/sketch.js'
import type { UdcError } from '../../errors.js'
import type { Executor } from '../../solver/job.js'
import { resolveSchedule, type ScheduleOptions } from './schedule.js'

export interface ReportedEstimate extends GroupEstimate {
  points: number
  final: boolean
}

/** The receiver of the estimates. */
export interface GroupConsumer {
  /** Ends the reporting, and any estimate under way. */
  signal: AbortSignal
  executor?: Executor
  /** Whether it wants periodic estimates at present. If not, the changes wait for a later round. */
  wants(): boolean
  /** If it returns a promise, the next estimate waits for that. */
  take(estimate: ReportedEstimate): Promise<unknown> | void
  /** It is called after the estimates that came together. */
  endRound?(): Promise<unknown> | void
  warn(warning: UdcError): void
  fail(error: Error): void
}

/** After the first warning of a kind, the next comes when the count has grown by this factor. */
const WARNING_GROWTH = 10

/**
 * Reports in rounds, one at a time so that nothing follows a group's final estimate: the groups that
 * have changed at each `every` or `everyMs`, those that `grace` closes, and at the end all others.
 */
export class GroupReporter {
  private readonly every: number
  private dueAt: number
  private readonly timer?: NodeJS.Timeout
  /** The last round, and how many have yet to end. */
  private round: Promise<void> = Promise.resolve()
  private rounds = 0
  /** The counts at the last warning of each kind. */
  private readonly warned = { late: 0, missing: 0, doubt: false }

  /** The feeder must add to this sketch, and call `checkpoint` as its `onCheckpoint`. */
  constructor(
    private readonly sketch: GroupedSketch,
    private readonly feeder: PointFeeder,
    options: ScheduleOptions,
    private readonly consumer: GroupConsumer,
  ) {
    // One round may have a million estimates, so there are none unless they are asked for.
    const { every, everyMs } = resolveSchedule({ ...options, every: options.every ?? Infinity })
    feeder.checkpointAt = this.dueAt = this.every = every
    sketch.follow(() => this.afterAdd())
    if (everyMs === Infinity || consumer.signal.aborted) return
    this.timer = setInterval(() => this.tick(), everyMs).unref()
    consumer.signal.addEventListener('abort', () => clearInterval(this.timer))
  }

  async checkpoint(): Promise<void> {
    const { sketch } = this
    await this.closeDuePeriods()
    if (sketch.records >= this.dueAt) {
      this.dueAt += this.every
      await this.reportChanges()
    }
    this.feeder.checkpointAt = this.dueAt
  }

  /** Reports every group that is still open as final. */
  async end(): Promise<void> {
    clearInterval(this.timer)
    await this.enqueue(() => {
      const groups = this.sketch.allGroups()
      this.warnOfCounts(1)
      return this.report(groups, true)
    })
  }

  private afterAdd(): void {
    const { sketch } = this
    if (sketch.table.isDue) this.feeder.checkpointAt = sketch.records
    if (sketch.reader.inDoubt && sketch.groups.grace !== undefined) this.warnOfDoubt()
    this.warnOfCounts(WARNING_GROWTH)
  }

  private async closeDuePeriods(): Promise<void> {
    const { sketch } = this
    while (sketch.table.isDue) {
      await this.enqueue(async () => {
        await this.report(sketch.table.groups(sketch.table.firstOpenPeriod), true)
        sketch.closeDue()
        this.warnOfCounts(WARNING_GROWTH)
      })
    }
  }

  private tick(): void {
    if (this.rounds === 0) this.reportChanges().catch((error) => this.consumer.fail(error))
  }

  private reportChanges(): Promise<void> {
    return this.enqueue(async () => {
      if (this.sketch.reader.inDoubt) this.warnOfDoubt()
      else if (this.consumer.wants()) await this.report(this.sketch.table.takeChanges(), false)
    })
  }

  private enqueue(work: () => Promise<void>): Promise<void> {
    this.rounds++
    return (this.round = this.round.then(work).finally(() => this.rounds--))
  }

  private async report(groups: Iterable<Group>, final: boolean): Promise<void> {
    const { consumer } = this
    const { signal, executor } = consumer
    const context = final
      ? { signal, executor }
      : { signal, effort: 'fast' as const, preview: true }
    for await (const { estimate, points } of this.sketch.solve(groups, context)) {
      signal.throwIfAborted()
      await consumer.take(Object.assign(estimate, { points, final }))
    }
    await consumer.endRound?.()
  }

  private warnOfCounts(growth: number): void {
    const { sketch, warned, consumer } = this
    const { late, missing } = sketch
    if (missing > warned.missing && missing >= growth * warned.missing) {
      warned.missing = missing
      consumer.warn(missingValues(sketch.reader.without, sketch.groups))
    }
    if (late > warned.late && late >= growth * warned.late) {
      warned.late = late
      consumer.warn(lateRecords(late, sketch.table))
    }
  }

  private warnOfDoubt(): void {
    if (this.warned.doubt) return
    this.warned.doubt = true
    this.consumer.warn(this.sketch.reader.doubtError('no estimate comes until a date settles it'))
  }
}
