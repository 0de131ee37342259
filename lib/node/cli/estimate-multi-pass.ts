/** `udc estimate` for the algorithms that read their input more than once. */

import { algorithmFor } from '../../algorithms/registry.js'
import type { ShiftingAlgorithm } from '../../algorithms/shifting/framework/index.js'
import { asksForGroups } from '../../api/groups/options.js'
import { resolveSettings } from '../../api/options.js'
import { Passes } from '../../api/passes.js'
import { readInOrder } from '../threads/read.js'
import { flagOf, createFromFlags, UsageError } from './errors.js'
import { groupedOptions, sketchOptions, type EstimateFlags } from './flags.js'
import { openSources, readAndReport } from './input.js'
import { printResult } from './result.js'

const SINGLE_PASS_FLAGS = ['save', 'restore', 'every', 'everyMs', 'plot'] as const

export async function estimateInPasses(files: string[], flags: EstimateFlags): Promise<void> {
  const reason = `--algorithm ${flags.algorithm} reads its input more than once`
  if (asksForGroups(groupedOptions(flags))) {
    throw new UsageError(`${reason}, and groups need one that takes a single pass`)
  }
  const settings = resolveSettings(sketchOptions(flags))
  const flag = SINGLE_PASS_FLAGS.find((name) => flags[name] !== undefined)
  if (flag) {
    throw new UsageError(`${reason}, and ${flagOf(flag)} needs one that takes a single pass`)
  }
  const sources = openSources(files)
  const pipe = sources.find(({ size }) => size === undefined)
  if (pipe) {
    throw new UsageError(`${reason}, so it needs files: ${pipe.name} can be read only once`)
  }

  const passes = createFromFlags(
    () => new Passes(settings, algorithmFor(settings) as ShiftingAlgorithm),
  )
  const { points, skipped } = await readAndReport(sources, flags, settings, async (context) => {
    for (;;) {
      const stats = await readInOrder(sources, passes, context)
      if (!(await passes.endPass())) return stats
      context.onRestart?.()
    }
  })
  const result = { ...(await passes.estimate({})), points, final: true, skipped }
  printResult(result, settings, flags.json)
}
