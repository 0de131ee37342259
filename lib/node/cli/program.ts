/**
 * Declares the commands, with their flags and help. A command's code is imported only when it runs,
 * which keeps start-up short.
 */

import { createRequire } from 'node:module'
import { Command } from 'commander'
import { addQuietFlag, addReadFlags, addSketchFlags, addThreadsFlag } from './flags.js'
import { columnList, numeric } from './flags.js'

export function createProgram(): Command {
  // The package is found by its name, because bundling moves this module to another folder.
  const { version } = createRequire(import.meta.url)('udc-stream/package.json')
  const program = new Command('udc')
    .description('How many discs of radius R cover these points, and where do they go?')
    .version(version)
    .exitOverride()
    .configureOutput({ outputError: (text, write) => write(text.replace(/^error:/, 'udc:')) })
    .addHelpText(
      'after',
      `
Examples:
  udc estimate towns.csv --radius 25km
  udc cover towns.csv --radius 25km --out centres.csv
  udc help estimate

Exit status: 0 done, 1 bad input or points left uncovered, 2 bad usage.`,
    )
  addEstimate(program)
  addCover(program)
  addVerify(program)
  addAssign(program)
  addMerge(program)
  return program
}

function addEstimate(program: Command): void {
  const command = program
    .command('estimate')
    .summary('bracket the number of discs, in one pass and bounded memory')
    .description(
      'Bracket the least number of discs of radius R that cover the points of CSV, JSON, GeoJSON, ' +
        'Parquet, GPX, KML or xlsx files, which may be gzipped or zipped.',
    )
    .argument('[FILE...]', 'read as one set of points; none, or -, for standard input')
  addSketchFlags(command)
  addReadFlags(command, { formatIsInput: true })
  command
    .option('--json', 'print one estimate a line, the final one last')
    .option('--every <N>', 'also estimate after each N points', numeric)
    .option('--every-ms <MS>', 'also estimate every MS milliseconds', numeric)
    .option('--save <SNAPSHOT>', 'write the sketch to a file')
    .option('--restore <SNAPSHOT>', 'go on from a saved sketch, with its options')
    .option('--plot <OUT.svg>', 'draw the bracket along the stream')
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
  tail -f feed.ndjson | udc estimate --radius 500m --every-ms 5000`,
    )
    .action(async (files, flags) => (await import('./estimate.js')).estimate(files, flags))
}

function addCover(program: Command): void {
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
    .action(async (files, flags) => (await import('./cover.js')).cover(files, flags))
}

function addVerify(program: Command): void {
  const command = program
    .command('verify')
    .summary('count the points that a cover misses')
    .description(
      'Check any cover, and exit with 1 if it misses a point. The flags for input describe POINTS.',
    )
    .argument('<POINTS>', 'a file of points, or - for standard input')
    .argument('<COVER>', 'a file of centres in any form that points may have, or -')
    .requiredOption('-r, --radius <R>', 'that of the cover, such as 50 or 25km', numeric)
    .option('--cover-columns <X,Y>', 'the columns of COVER, if they are not recognised', columnList)
    .option('--json', 'print the counts and the first misses as JSON')
  addSketchFlags(command, ['metric', 'dimensions'])
  addQuietFlag(addReadFlags(command))
    .addHelpText(
      'after',
      `
Examples:
  udc verify airports.csv centres.geojson --radius 25km
  udc cover points.csv --radius 50 | udc verify points.csv - --radius 50`,
    )
    .action(async (points, cover, flags) =>
      (await import('./verify.js')).verify(points, cover, flags),
    )
}

function addAssign(program: Command): void {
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
      (await import('./assign.js')).assign(points, cover, flags),
    )
}

function addMerge(program: Command): void {
  const command = program
    .command('merge')
    .summary('bracket the union of saved sketches')
    .description('Merge snapshots made with the same options, and bracket all their points.')
    .argument('<SNAPSHOT...>', 'files from --save, or - for standard input')
    .option('--json', 'print the estimate as JSON')
    .option('--save <SNAPSHOT>', 'write the merged sketch to a file')
  addSketchFlags(command, ['effort', 'confidence'])
  addQuietFlag(addThreadsFlag(command))
    .addHelpText(
      'after',
      `
Examples:
  udc merge monday.udc tuesday.udc
  udc merge shards/*.udc --save all.udc --json`,
    )
    .action(async (files, flags) => (await import('./merge.js')).merge(files, flags))
}
