/** The flags and help of `udc cover`. */

import type { Command } from 'commander'
import { addQuietFlag, addReadFlags, addSketchFlags, addThreadsFlag } from '../flags.js'

export function addCover(program: Command): void {
  const command = program
    .command('cover')
    .summary('place the discs')
    .description(
      'Print the centres of discs of radius R that cover every point, and on standard error how ' +
        'far from the optimum their number can be. --max-bytes is 256MiB by default.',
    )
    .argument('[FILE...]', 'read as one set of points; none, or -, for standard input')
    .option('--format <NAME>', 'csv, ndjson or geojson (default: by the name of --out, or csv)')
    .option('--out <FILE>', 'write the centres here; it is replaced only on success')
    .option('--plot <OUT.svg>', 'draw the points and the discs')
  addSketchFlags(command, ['radius', 'metric', 'effort', 'maxBytes', 'windowSize', 'seed'])
  addQuietFlag(addThreadsFlag(addReadFlags(command)))
    .addHelpText(
      'after',
      `
Examples:
  udc cover points.csv --radius 50 > centres.csv
  udc cover airports.csv --radius 25km --out centres.geojson --plot cover.svg
  udc cover towns.csv --radius 20km --effort exact`,
    )
    .action(async (files, flags) => (await import('../cover.js')).cover(files, flags))
}
