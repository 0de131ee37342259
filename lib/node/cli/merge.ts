import { checkThreads } from '../threads/index.js'
import { conclude, type ResultFlags } from './conclude.js'
import { checkTarget, loadSnapshot, naming } from './files.js'
import { sketchOptions } from './flags.js'
import { openSources } from './input.js'

export async function merge(files: string[], flags: ResultFlags): Promise<void> {
  checkThreads(flags.threads)
  checkTarget('--save', flags.save)
  const [first, ...others] = openSources(files)
  const sketch = await loadSnapshot(first, sketchOptions(flags))
  for (const source of others) {
    const other = await loadSnapshot(source, {})
    naming(source, () => sketch.merge(other))
  }
  await conclude(sketch, { points: 0, skipped: 0 }, flags)
}
