import { resolveSettings } from '../../api/options.js'
import { Passes } from '../../api/passes.js'
import { algorithmFor } from '../../algorithms/registry.js'
import type { ShiftingAlgorithm } from '../../algorithms/shifting/framework/index.js'
import { readInOrder } from '../threads/source.js'
import type { EstimateFlags } from './estimate.js'
import { flagOf, fromFlags, UsageError } from './failure.js'
import { sketchOptions } from './flags.js'
import { openSources, reporting } from './input.js'
import { printResult } from './summary.js'

const NEED_ONE_PASS = ['save', 'restore', 'every', 'everyMs', 'plot'] as const

/** `udc estimate` for the algorithms that read their input more than once. */
export async function estimateInPasses(files: string[], flags: EstimateFlags): Promise<void> {
  const settings = resolveSettings(sketchOptions(flags))
  const reason = `--algorithm ${settings.algorithm} reads its input more than once`
  const flag = NEED_ONE_PASS.find((name) => flags[name] !== undefined)
  if (flag)
    throw new UsageError(`${reason}, and ${flagOf(flag)} needs one that takes a single pass`)
  const sources = openSources(files)
  const fleeting = sources.find(({ size }) => size === undefined)
  if (fleeting) {
    throw new UsageError(`${reason}, so it needs files: ${fleeting.name} can be read only once`)
  }

  const passes = fromFlags(() => new Passes(settings, algorithmFor(settings) as ShiftingAlgorithm))
  const { points, skipped } = await reporting(
    sources,
    flags,
    settings.dimensions,
    async (context) => {
      for (;;) {
        const tallies = await readInOrder(sources, passes, context)
        if (!(await passes.endPass())) return tallies
        context.onRestart?.()
      }
    },
  )
  const result = { ...(await passes.estimate({})), points, final: true, skipped }
  printResult(result, settings, flags.json)
}
