/** `udc merge`: merges snapshots, and estimates the union of their points. */

import { CoreSketch } from '../../api/sketch.js'
import { checkThreads } from '../threads/index.js'
import { checkTarget, loadSnapshot, withFileName } from './files.js'
import { groupedOptions, type ResultFlags } from './flags.js'
import { openSources } from './input.js'
import { saveSolveAndPrint } from './result.js'

export async function merge(files: string[], flags: ResultFlags): Promise<void> {
  checkThreads(flags.threads)
  checkTarget('--save', flags.save)
  const [first, ...others] = openSources(files)
  const sketch = await loadSnapshot(first, groupedOptions(flags))
  for (const source of others) {
    const other = await loadSnapshot(source, { maxTotalBytes: flags.maxTotalBytes })
    withFileName(source, () => sketch.merge(other))
  }
  if (sketch instanceof CoreSketch)
    await saveSolveAndPrint(sketch, { points: 0, skipped: 0 }, flags)
  else await (await import('./estimate-groups.js')).estimateGroups(sketch, [], flags)
}
