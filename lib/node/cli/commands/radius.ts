/** The flags and help of `udc radius`. */

import type { Command } from 'commander'
import { addQuietFlag, addReadFlags, addSketchFlags, addThreadsFlag, numeric } from '../flags.js'
import { addCentreFlags, addSiteFlags } from './placing.js'

export function addRadius(program: Command): void {
  const command = program
    .command('radius')
    .summary('find the smallest radius for so many discs')
    .description(
      'Bracket the smallest radius at which K discs cover every point. It is in metres if the ' +
        'points are longitudes and latitudes. The centres that achieve it go to --out.',
    )
    .argument('[FILE...]', 'read as one set of points; none, or -, for standard input')
    .requiredOption('-k, --discs <K>', 'how many discs there are', numeric)
    .option('--json', 'print the estimate as JSON')
    .option('--sphere', 'take x and y as longitude and latitude, whatever they are called')
  addSiteFlags(addCentreFlags(command))
  addSketchFlags(command, ['metric', 'effort', 'maxBytes'])
  addQuietFlag(addThreadsFlag(addReadFlags(command)))
    .addHelpText(
      'after',
      `
Examples:
  udc radius homes.csv --discs 20 --out centres.geojson
  udc radius homes.csv --discs 5 --sites shops.csv --existing depots.csv --json`,
    )
    .action(async (files, flags) => (await import('../radius.js')).radius(files, flags))
}
