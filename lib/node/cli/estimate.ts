/** `udc estimate`: reads points into a sketch, and prints the bracket. */

import { ALGORITHMS } from '../../algorithms/registry.js'
import { CoreSketch, openAnySketch } from '../../api/sketch.js'
import { BracketChart } from '../../plot/bracket-chart.js'
import { resolveSchedule } from '../streams/schedule.js'
import { checkThreads, readingThreads, sketchSources } from '../threads/index.js'
import { fileSource, type Source } from '../threads/source.js'
import { describeAnswer, type Result } from './describe.js'
import { createFromFlags, OutputClosedError } from './errors.js'
import { checkTargets, loadSnapshot, replaceFile } from './files.js'
import { groupedOptions, type EstimateFlags } from './flags.js'
import { describeSources, openSources, readAndReport } from './input.js'
import { note, outputIsClosed } from './output.js'
import { readWithEstimates } from './periodic.js'
import { printResult, saveSolveAndPrint } from './result.js'

/**
 * When to estimate for `--plot`: every 20 points at first, and later whenever the stream has grown
 * by 15%. That gives enough estimates to draw a curve, however long the stream is.
 */
const PLOT_PERIODS = { every: 20, everyMs: Infinity, growth: 1.15 }

export async function estimate(files: string[], given: EstimateFlags): Promise<void> {
  const flags = { inputFormat: given.format, ...given }
  checkThreads(flags.threads)
  if (flags.radius === undefined && flags.restore === undefined && !flags.quiet) {
    note('No --radius was given, so it is 1.')
  }
  const algorithm = ALGORITHMS[flags.algorithm ?? 'adaptive']
  // An unknown name also goes this way, to be rejected when the sketch is opened.
  if (!algorithm || algorithm.create) return estimateInOnePass(files, flags)
  return (await import('./estimate-multi-pass.js')).estimateInPasses(files, flags)
}

async function estimateInOnePass(files: string[], flags: EstimateFlags): Promise<void> {
  resolveSchedule(flags)
  const options = groupedOptions(flags)
  const sketch =
    flags.restore === undefined
      ? createFromFlags(() => openAnySketch(options))
      : await loadSnapshot(fileSource(flags.restore), options)
  const sources = openSources(files)
  checkTargets({ '--save': flags.save, '--plot': flags.plot }, sources)
  if (sketch instanceof CoreSketch) return estimatePlain(sketch, sources, flags)
  return (await import('./estimate-groups.js')).estimateGroups(sketch, sources, flags)
}

async function estimatePlain(
  sketch: CoreSketch,
  sources: Source[],
  flags: EstimateFlags,
): Promise<void> {
  const { threads } = flags
  const hasSchedule = flags.every !== undefined || flags.everyMs !== undefined
  const chart = flags.plot === undefined ? undefined : new BracketChart()
  const periods = chart && !hasSchedule ? PLOT_PERIODS : resolveSchedule(flags)
  const { settings } = sketch
  const { format } = sketch.state

  // A periodic estimate describes a prefix of the input, so one thread must read it in order.
  const periodic = hasSchedule || chart || (flags.json && readingThreads(sources, threads) === 1)
  const onEstimate = (result: Result): void => {
    if (outputIsClosed() && flags.save === undefined && !chart) throw new OutputClosedError()
    chart?.add(result)
    if (hasSchedule || flags.json) printResult(result, settings, flags.json)
  }
  const counts = await readAndReport(sources, flags, settings, async (context) => {
    if (periodic) return readWithEstimates(sources, sketch, context, periods, onEstimate)
    const sketched = await sketchSources(
      sources,
      () => CoreSketch.of(settings, format),
      threads,
      context,
    )
    sketch = flags.restore === undefined ? sketched.sketch : sketched.sketch.merge(sketch)
    return sketched.stats
  })
  const result = await saveSolveAndPrint(sketch, counts, flags)
  if (!chart) return
  const title = describeAnswer(result, settings)
  await replaceFile(flags.plot!, chart.plot(result, title, describeSources(sources)))
}
