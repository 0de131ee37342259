/** The flags and help of `udc estimate`. */

import type { Command } from 'commander'
import {
  addGroupFlags,
  addQuietFlag,
  addReadFlags,
  addSketchFlags,
  addThreadsFlag,
  numeric,
} from '../flags.js'

export function addEstimate(program: Command): void {
  const command = program
    .command('estimate')
    .summary('bracket the number of discs, in one pass and bounded memory')
    .description(
      'Bracket the least number of discs of radius R that cover the points of CSV, JSON, GeoJSON, ' +
        'Parquet, GPX, KML or xlsx files, which may be gzipped or zipped. With --by, --time or a list ' +
        'of radii, print one bracket for each key, period of time and radius.',
    )
    .argument('[FILE...]', 'read as one set of points; none, or -, for standard input')
  addSketchFlags(command)
  addGroupFlags(command)
  addReadFlags(command, { formatIsInput: true })
  command
    .option('--json', 'print one estimate a line, the final one last')
    .option('--every <N>', 'also estimate after each N points', numeric)
    .option('--every-ms <MS>', 'also estimate every MS milliseconds', numeric)
    .option('--save <SNAPSHOT>', 'write the sketch to a file')
    .option('--restore <SNAPSHOT>', 'go on from a saved sketch, with its options')
    .option('--plot <OUT.svg>', 'draw the bracket along the stream, or those of the groups')
  addQuietFlag(addThreadsFlag(command))
    .addHelpText(
      'after',
      `
Examples:
  udc estimate points.csv --radius 50
  udc estimate stops.txt --radius 400m --x stop_lon --y stop_lat
  udc estimate logs/*.csv.gz --radius 2km --json --save week.udc
  udc estimate today.csv --restore week.udc --save week.udc
  udc estimate masts.geojson --radius 3mi --problem independent-set
  udc estimate ships.csv --radius 1km --by ID --time timestamp --period 1d
  udc estimate towns.csv --radius 5km,10km,25km,50km --plot curve.svg
  tail -f feed.ndjson | udc estimate --radius 500m --every-ms 5000`,
    )
    .action(async (files, flags) => (await import('../estimate.js')).estimate(files, flags))
}
