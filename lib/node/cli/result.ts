/** The last steps of `udc estimate` and `udc merge`. */

import type { Settings } from '../../algorithms/settings.js'
import type { CoreSketch } from '../../api/sketch.js'
import { withThreads } from '../threads/index.js'
import type { RowCounts } from '../threads/read.js'
import { describeResult, describeSampling, type Result } from './describe.js'
import { replaceFile } from './files.js'
import type { ResultFlags } from './flags.js'
import { note, print } from './output.js'
import { withStatus } from './progress.js'

/** The sketch is saved first, so that the input need not be read again if solving is interrupted. */
export async function saveSolveAndPrint(
  sketch: CoreSketch,
  { points, skipped }: RowCounts,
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
  const keepsAll = estimate.complete || flags.quiet ? undefined : sketch.state.bytesToKeepAll?.()
  if (keepsAll) note(describeSampling(keepsAll))
  return result
}

export function printResult(result: Result, settings: Settings, json?: boolean): void {
  const lines = json ? [JSON.stringify(result)] : describeResult(result, settings)
  for (const line of lines) print(line)
}
