/** The flags and help of `udc cover`. */

import type { Command } from 'commander'
import { addQuietFlag, addReadFlags, addSketchFlags, addThreadsFlag, numeric } from '../flags.js'
import { addCentreFlags, addSiteFlags, addWeightFlag } from './placing.js'

export function addCover(program: Command): void {
  const command = program
    .command('cover')
    .summary('place the discs')
    .description(
      'Print the centres of discs of radius R that cover every point, or as much as a limit allows, ' +
        'and on standard error how far from the optimum they can be. --max-bytes is 256MiB by default.',
    )
    .argument('[FILE...]', 'read as one set of points; none, or -, for standard input')
  addCentreFlags(command)
  command
    .optionsGroup('Limits (discs are placed until one of them is reached):')
    .option('--max-discs <K>', 'cover the most weight with at most K discs', numeric)
    .option('--coverage <SHARE>', 'cover this share of the weight, such as 95% or 0.95', numeric)
    .option('--min-weight <W>', 'place only discs that add at least this much weight', numeric)
  addWeightFlag(command).optionsGroup('Options:')
  addSiteFlags(command)
  addSketchFlags(command, ['radius', 'metric', 'effort', 'maxBytes', 'windowSize', 'seed'])
  addQuietFlag(addThreadsFlag(addReadFlags(command)))
    .addHelpText(
      'after',
      `
Examples:
  udc cover points.csv --radius 50 > centres.csv
  udc cover airports.csv --radius 25km --out centres.geojson --plot map.html
  udc cover towns.csv --radius 20km --effort exact
  udc cover blocks.csv --radius 600m --max-discs 50 --weight population
  udc cover homes.csv --radius 5km --coverage 95% --sites shops.csv --existing depots.csv`,
    )
    .action(async (files, flags) => (await import('../cover.js')).cover(files, flags))
}
