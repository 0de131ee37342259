/** The estimator stream for a sketch with groups. */

import type { GroupedSketch } from '../../api/groups/grouped-sketch.js'
import { GroupReporter, type ReportedEstimate } from './group-reporter.js'
import { resolveSchedule, type ScheduleOptions } from './schedule.js'
import type { StreamOptions } from './stoppable.js'
import { StoringStream } from './storing.js'

/**
 * No estimate replaces another, as each is for its own group. So none is dropped: while a reader is
 * behind, the stream waits for it, and so do the writes that have made estimates due.
 */
export class GroupStream extends StoringStream {
  private readonly reporter: GroupReporter
  /** Ends the wait for a reader. */
  private onRoom?: () => void

  constructor(
    private readonly sketch: GroupedSketch,
    options: ScheduleOptions & StreamOptions,
  ) {
    resolveSchedule(options)
    super(sketch, options)
    this.reporter = new GroupReporter(sketch, this.feeder, options, {
      signal: this.stopped,
      wants: () => this.hasRoom() || (this.hasNoReader() && this.listenerCount('estimate') > 0),
      take: (estimate) => this.announce(estimate),
      warn: (warning) => this.emit('warning', warning) || process.emitWarning(warning),
      fail: (error) => this.destroy(error),
    })
    this.stopped.addEventListener('abort', () => this.onRoom?.())
  }

  get missing(): number {
    return this.sketch.missing
  }

  get late(): number {
    return this.sketch.late
  }

  snapshot(): Uint8Array {
    return this.sketch.toBytes()
  }

  override _read(size: number): void {
    this.onRoom?.()
    super._read(size)
  }

  protected override checkpoint(): Promise<void> {
    return this.reporter.checkpoint()
  }

  protected override async conclude(): Promise<void> {
    await this.reporter.end()
    // With a listener and no reader, nothing else would bring 'end' and 'close'.
    if (this.hasNoReader() && this.listenerCount('estimate') > 0) this.resume()
  }

  private announce(estimate: ReportedEstimate): Promise<void> | void {
    const heard = this.emit('estimate', estimate)
    this.push(estimate)
    if (this.hasRoom() || this.destroyed) return
    if (!this.hasNoReader()) return new Promise((resolve) => (this.onRoom = resolve))
    // A listener has had the estimates, so they need not pile up. Without one, they wait for a reader.
    if (heard) this.resume()
  }

  private hasRoom(): boolean {
    return this.readableLength < Math.max(1, this.readableHighWaterMark)
  }

  private hasNoReader(): boolean {
    return this.readableFlowing === null
  }
}
