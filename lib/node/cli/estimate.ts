import { CoreSketch, openSketch } from '../../api/sketch.js'
import { ALGORITHMS } from '../../algorithms/registry.js'
import type { ReadOptions } from '../../formats/options.js'
import { resolveSchedule, type ScheduleOptions } from '../streams/schedule.js'
import { checkThreads, readingThreads, sketchSources } from '../threads/index.js'
import { fileSource } from '../threads/source.js'
import { conclude, type ResultFlags } from './conclude.js'
import { fromFlags, ReaderGone } from './failure.js'
import { checkTargets, loadSnapshot, replaceFile } from './files.js'
import { sketchOptions, type ReadFlags } from './flags.js'
import { openSources, reporting } from './input.js'
import { note, outputIsGone } from './output.js'
import { readWithEstimates } from './periodic.js'
import { Trace } from '../../plot/bracket.js'
import { describeSources } from '../../plot/svg.js'
import { describeAnswer, printResult, type Result } from './summary.js'

export interface EstimateFlags extends ReadFlags, ResultFlags, ScheduleOptions {
  format?: ReadOptions['format']
  restore?: string
  plot?: string
}

/** Estimates enough to draw a curve, for a stream of any length. */
const PLOT_PERIODS = { every: 20, everyMs: Infinity, growth: 1.15 }

export async function estimate(files: string[], given: EstimateFlags): Promise<void> {
  const flags = { inputFormat: given.format, ...given }
  checkThreads(flags.threads)
  if (flags.radius === undefined && flags.restore === undefined && !flags.quiet) {
    note('No --radius was given, so it is 1.')
  }
  const algorithm = ALGORITHMS[flags.algorithm ?? 'adaptive']
  if (!algorithm || algorithm.create) return estimateInOnePass(files, flags)
  return (await import('./passes.js')).estimateInPasses(files, flags)
}

async function estimateInOnePass(files: string[], flags: EstimateFlags): Promise<void> {
  const { threads } = flags
  const asked = flags.every !== undefined || flags.everyMs !== undefined
  const trace = flags.plot === undefined ? undefined : new Trace()
  const periods = trace && !asked ? PLOT_PERIODS : resolveSchedule(flags)
  const options = sketchOptions(flags)
  let sketch =
    flags.restore === undefined
      ? fromFlags(() => openSketch(options))
      : await loadSnapshot(fileSource(flags.restore), options)
  const { settings } = sketch
  const sources = openSources(files)
  checkTargets({ '--save': flags.save, '--plot': flags.plot }, sources)

  // Threads hold no common prefix of the input, so estimates on the way need it read in order.
  const periodic = asked || trace || (flags.json && readingThreads(sources, threads) === 1)
  const take = (result: Result): void => {
    if (outputIsGone() && flags.save === undefined && !trace) throw new ReaderGone()
    trace?.add(result)
    if (asked || flags.json) printResult(result, settings, flags.json)
  }
  const counts = await reporting(sources, flags, settings.dimensions, async (context) => {
    if (periodic) return readWithEstimates(sources, sketch, context, periods, take)
    const reading = await sketchSources(sources, () => CoreSketch.of(settings), threads, context)
    sketch = flags.restore === undefined ? reading.sketch : reading.sketch.merge(sketch)
    return reading.tallies
  })
  const result = await conclude(sketch, counts, flags)
  if (!trace) return
  const title = describeAnswer(result, settings)
  await replaceFile(flags.plot!, trace.plot(result, title, describeSources(sources)))
}
