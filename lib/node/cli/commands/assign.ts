/** The flags and help of `udc assign`. */

import type { Command } from 'commander'
import { addQuietFlag, addReadFlags, addSketchFlags, columnList, numeric } from '../flags.js'

export function addAssign(program: Command): void {
  const command = program
    .command('assign')
    .summary('add to each row the disc that covers it')
    .description(
      'Print each row of POINTS with two more columns: disc, the index from 0 of the nearest ' +
        'centre within R or else -1, and distance. The flags for input describe POINTS.',
    )
    .argument('<POINTS>', 'a file of points, or - for standard input')
    .argument('<COVER>', 'a file of centres in any form that points may have, or -')
    .requiredOption('-r, --radius <R>', 'that of the cover, such as 50 or 25km', numeric)
    .option('--cover-columns <X,Y>', 'the columns of COVER, if they are not recognised', columnList)
    .option('--format <NAME>', 'csv, ndjson or geojson (default: by the name of --out, or csv)')
    .option('--out <FILE>', 'write the rows here; it is replaced only on success')
    .option('--escape-formulas', "put ' before text that a spreadsheet would run as a formula")
  addSketchFlags(command, ['metric', 'dimensions'])
  addQuietFlag(addReadFlags(command))
    .addHelpText(
      'after',
      `
Examples:
  udc assign homes.csv depots.csv --radius 5km > assigned.csv
  udc assign homes.parquet depots.geojson --radius 5km --out assigned.geojson`,
    )
    .action(async (points, cover, flags) =>
      (await import('../assign.js')).assign(points, cover, flags),
    )
}
