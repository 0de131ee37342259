/** `udc estimate` and `udc merge` for a sketch with groups. */

import { PointFeeder } from '../../api/feeder.js'
import { GroupedSketch } from '../../api/groups/grouped-sketch.js'
import { UdcError } from '../../errors.js'
import { plotGroups } from '../../plot/group-chart.js'
import type { PointBatch } from '../../points.js'
import type { Executor } from '../../solver/job.js'
import { GroupReporter } from '../streams/group-reporter.js'
import { sketchSources, withThreads } from '../threads/index.js'
import { readInOrder, type ReadContext, type ReadStats } from '../threads/read.js'
import type { Source } from '../threads/source.js'
import { describeGroups, type Result } from './describe.js'
import { messageWithFlags, OutputClosedError } from './errors.js'
import { replaceFile } from './files.js'
import type { EstimateFlags } from './flags.js'
import { GroupPrinter } from './group-table.js'
import { describeSources, readAndReport } from './input.js'
import { note, outputIsClosed } from './output.js'
import { withStatus } from './progress.js'

/** Reads the sources, if there are any, and prints the estimate of every group. */
export function estimateGroups(
  sketch: GroupedSketch,
  sources: readonly Source[],
  flags: EstimateFlags,
): Promise<void> {
  return withThreads(flags.threads, (executor) =>
    new GroupRun(sketch, flags, executor).run(sources),
  )
}

class GroupRun {
  private readonly printer: GroupPrinter
  private readonly isPeriodic: boolean
  private readonly controller = new AbortController()
  /** The final estimates, if they are to be plotted. */
  private readonly finals: Result[] = []
  /** The rows that gave no point. */
  private skipped = 0
  private printed = 0

  constructor(
    private sketch: GroupedSketch,
    private readonly flags: EstimateFlags,
    private readonly executor?: Executor,
  ) {
    this.isPeriodic = flags.every !== undefined || flags.everyMs !== undefined
    this.printer = new GroupPrinter(sketch.groups, flags.json ?? false, this.isPeriodic)
  }

  async run(sources: readonly Source[]): Promise<void> {
    const { flags, controller } = this
    // Estimates that come while the input is read describe a prefix of it, so one thread reads.
    const isLive = sources.length > 0 && (this.isPeriodic || this.sketch.groups.grace !== undefined)
    try {
      const live = isLive ? this.follow() : undefined
      if (sources.length > 0) await this.read(sources, live?.feeder)
      controller.signal.throwIfAborted()
      // As for a plain sketch, the snapshot is saved before the time that solving takes.
      if (flags.save !== undefined) await replaceFile(flags.save, this.sketch.toBytes())
      const { reporter } = live ?? this.follow(false)
      await withStatus(
        flags,
        () => `solving: ${this.printed} estimates`,
        () => reporter.end(),
      )
    } catch (error) {
      await this.saveIfTooLarge(error)
      throw controller.signal.aborted ? controller.signal.reason : error
    } finally {
      controller.abort()
    }
    if (this.printed === 0 && !flags.quiet) note('There are no groups.')
    if (flags.plot === undefined) return
    const { groups } = this.sketch
    const words = { title: describeGroups(groups), source: describeSources(sources) }
    await replaceFile(flags.plot, plotGroups(this.finals, groups, words))
  }

  private async read(sources: readonly Source[], feeder?: PointFeeder): Promise<void> {
    const { skipped } = await readAndReport(sources, this.flags, this.sketch.settings, (context) =>
      feeder ? this.readInOrder(sources, feeder, context) : this.readAtOnce(sources, context),
    )
    this.skipped = skipped
  }

  private readInOrder(
    sources: readonly Source[],
    feeder: PointFeeder,
    context: ReadContext,
  ): Promise<ReadStats[]> {
    const { sketch } = this
    const sink = {
      get records(): number {
        return sketch.records
      },
      add: (batch: PointBatch, skipped: number) => {
        this.skipped = skipped
        return feeder.add(batch)
      },
    }
    return readInOrder(sources, sink, { ...context, signal: this.controller.signal })
  }

  private async readAtOnce(sources: readonly Source[], context: ReadContext): Promise<ReadStats[]> {
    const restored = this.sketch
    const create = (): GroupedSketch =>
      (this.sketch = new GroupedSketch(restored.groups).merge(restored))
    return (await sketchSources(sources, create, this.flags.threads, context)).stats
  }

  /** Starts to report on the sketch. Unless it `isLive`, only its final estimates will come. */
  private follow(isLive = true): { feeder: PointFeeder; reporter: GroupReporter } {
    const { sketch, flags, controller, executor } = this
    const { signal } = controller
    const feeder = new PointFeeder(sketch, { signal, onCheckpoint: () => reporter.checkpoint() })
    const reporter: GroupReporter = new GroupReporter(sketch, feeder, isLive ? flags : {}, {
      signal,
      executor,
      wants: () => true,
      take: (estimate) =>
        this.take(Object.assign(estimate, { skipped: this.skipped + sketch.missing })),
      endRound: () => this.printer.flush(),
      warn: (warning) => void (flags.quiet || note(`Warning: ${messageWithFlags(warning)}`)),
      fail: (error) => controller.abort(error),
    })
    return { feeder, reporter }
  }

  private take(result: Result): Promise<void> | void {
    const { save, plot } = this.flags
    if (outputIsClosed() && save === undefined && plot === undefined) throw new OutputClosedError()
    if (result.final && plot !== undefined) this.finals.push(result)
    this.printed++
    if (this.sketch.groups.grace !== undefined) result.late = this.sketch.late
    return this.printer.add(result)
  }

  /** What was read so far is good, but it must not replace a snapshot that may be complete. */
  private async saveIfTooLarge(error: unknown): Promise<void> {
    const { save, quiet } = this.flags
    const isTooLarge = error instanceof UdcError && error.code === 'UDC_STATE_TOO_LARGE'
    if (!isTooLarge || save === undefined || this.sketch.reader.inDoubt) return
    await replaceFile(`${save}.partial`, this.sketch.toBytes())
    if (!quiet) note(`The sketch of the records so far is in ${save}.partial.`)
  }
}
