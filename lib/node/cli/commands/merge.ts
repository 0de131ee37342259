/** The flags and help of `udc merge`. */

import type { Command } from 'commander'
import { addGroupFlags, addQuietFlag, addSketchFlags, addThreadsFlag } from '../flags.js'

export function addMerge(program: Command): void {
  const command = program
    .command('merge')
    .summary('bracket the union of saved sketches')
    .description('Merge snapshots made with the same options, and bracket all their points.')
    .argument('<SNAPSHOT...>', 'files from --save, or - for standard input')
    .option('--json', 'print the estimate as JSON, or one line for each group')
    .option('--save <SNAPSHOT>', 'write the merged sketch to a file')
  addSketchFlags(command, ['effort', 'confidence'])
  addGroupFlags(command, ['maxTotalBytes'])
  addQuietFlag(addThreadsFlag(command))
    .addHelpText(
      'after',
      `
Examples:
  udc merge monday.udc tuesday.udc
  udc merge shards/*.udc --save all.udc --json`,
    )
    .action(async (files, flags) => (await import('../merge.js')).merge(files, flags))
}
