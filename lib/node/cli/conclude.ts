import type { CoreSketch } from '../../api/sketch.js'
import { withThreads } from '../threads/index.js'
import { replaceFile } from './files.js'
import type { CommonFlags } from './flags.js'
import type { Counts } from './input.js'
import { withStatus } from './progress.js'
import { printResult, type Result } from './summary.js'

export interface ResultFlags extends CommonFlags {
  json?: boolean
  save?: string
}

/** Saves, solves and prints. Saving comes first, so that a solve cut short loses no reading. */
export async function conclude(
  sketch: CoreSketch,
  { points, skipped }: Counts,
  flags: ResultFlags,
): Promise<Result> {
  if (flags.save !== undefined) await replaceFile(flags.save, sketch.toBytes())
  const estimate = await withStatus(
    flags,
    () => 'solving',
    () => withThreads(flags.threads, (executor) => sketch.estimate({ executor })),
  )
  const result = { ...estimate, points, final: true, skipped }
  printResult(result, sketch.settings, flags.json)
  return result
}
