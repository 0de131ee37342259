/** The flags and help of `udc verify`. */

import type { Command } from 'commander'
import { addQuietFlag, addReadFlags, addSketchFlags, columnList, numeric } from '../flags.js'
import { addExistingFlags, addPlotFlags, addWeightFlag } from './placing.js'

export function addVerify(program: Command): void {
  const command = program
    .command('verify')
    .summary('count the points that a cover misses')
    .description(
      'Check any cover, and exit with 1 if it misses a point, or covers less than --coverage. ' +
        'The flags for input describe POINTS.',
    )
    .argument('<POINTS>', 'a file of points, or - for standard input')
    .argument('<COVER>', 'a file of centres in any form that points may have, or -')
    .requiredOption('-r, --radius <R>', 'that of the cover, such as 50 or 25km', numeric)
    .option('--cover-columns <X,Y>', 'the columns of COVER, if they are not recognised', columnList)
    .option('--coverage <SHARE>', 'the share of the weight that is enough, such as 95%', numeric)
    .option('--json', 'print the counts and the first misses as JSON')
  addPlotFlags(addExistingFlags(addWeightFlag(command)))
  addSketchFlags(command, ['metric', 'dimensions'])
  addQuietFlag(addReadFlags(command))
    .addHelpText(
      'after',
      `
Examples:
  udc verify airports.csv centres.geojson --radius 25km --plot missed.html
  udc verify blocks.csv centres.csv --radius 600m --weight population --coverage 87%
  udc cover points.csv --radius 50 | udc verify points.csv - --radius 50`,
    )
    .action(async (points, cover, flags) =>
      (await import('../verify.js')).verify(points, cover, flags),
    )
}
