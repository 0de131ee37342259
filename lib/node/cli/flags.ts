/** The flags that commands share, and how their values become options of the library. */

import { Option, type Command } from 'commander'
import { LATTICES } from '../../algorithms/lattice/options.js'
import { SHIFTS } from '../../algorithms/options.js'
import { ALGORITHM_NAMES, PROBLEMS, type Settings } from '../../algorithms/settings.js'
import { SAMPLERS } from '../../algorithms/shifting/options.js'
import type { GroupedOptions, GroupOptions } from '../../api/groups/options.js'
import type { SketchOptions } from '../../api/options.js'
import { TIME_FORMATS } from '../../api/time/time-reader.js'
import type { Column, ReaderOptions, ReadOptions } from '../../formats/options.js'
import { targetOf } from '../../formats/settings.js'
import { EFFORTS } from '../../solver/job.js'
import type { ScheduleOptions } from '../streams/schedule.js'

/**
 * Parses a number. Any other text is passed on as it is: either it has a unit, as "500m" does, or
 * the library rejects it with an error that names the option.
 */
export function numeric(text: string): number | string {
  return /^[+-]?(?:(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?|Infinity)$/i.test(text) ? Number(text) : text
}

/** A column is an index if it is all digits, and otherwise a name. */
function column(text: string): Column {
  return /^\d+$/.test(text) ? Number(text) : text
}

/** Any other text is passed on, for the library to reject. */
function boolean(text: string): boolean | string {
  return text === 'true' || (text === 'false' ? false : text)
}

export function columnList(text: string): Column[] {
  return text.split(',').map(column)
}

type Flag = [syntax: string, help: string, parse?: (text: string) => unknown]

const listOfChoices = (names: readonly string[]): string =>
  `${names.slice(0, -1).join(', ')} or ${names.at(-1)}`

/** The options of a sketch. None has a default here, so that those of a snapshot can apply. */
const SKETCH_FLAGS = {
  radius: [
    '-r, --radius <R>',
    'a number for the plane, or a distance on Earth such as 500m, 2km, 3mi (default: 1)',
    numeric,
  ],
  metric: ['--metric <NAME>', 'l2, l1 or linf (default: l2)'],
  dimensions: ['--dimensions <N>', 'coordinates a point (default: 2)', numeric],
  problem: ['--problem <NAME>', `${listOfChoices(PROBLEMS)} (default: cover)`],
  algorithm: ['--algorithm <NAME>', `${listOfChoices(ALGORITHM_NAMES)} (default: adaptive)`],
  maxBytes: ['--max-bytes <SIZE>', 'the cap on the state, such as 64KiB or 16MiB', numeric],
  effort: ['--effort <NAME>', `${listOfChoices(EFFORTS)} (default: balanced)`],
  confidence: [
    '--confidence <P>',
    'the least chance that the bracket holds (default: 0.99)',
    numeric,
  ],
  seed: ['--seed <N>', 'snapshots merge only if their seeds are equal (default: 0)', numeric],
  epsilon: [
    '--epsilon <E>',
    "the relative error that the paper's algorithms are sized for",
    numeric,
  ],
  windowSize: ['--window-size <L>', 'a window is 2L radii wide', numeric],
  lattice: ['--lattice <NAME>', `${listOfChoices(LATTICES)} cells, for --algorithm lattice`],
  shifts: ['--shifts <NAME>', `${listOfChoices(SHIFTS)} shifts of the windows`],
  sampler: ['--sampler <NAME>', `${listOfChoices(SAMPLERS)} sampling of the windows`],
} satisfies { [Name in keyof SketchOptions]: Flag }

const GROUP_FLAGS = {
  by: ['--by <COLUMN>', 'one estimate for each value of this column', column],
  time: ['--time <COLUMN>', 'the column with the time: one estimate for each --period', column],
  period: ['--period <LENGTH>', 'such as 15m, 1h or 1d'],
  slide: ['--slide <LENGTH>', 'how far apart periods start, if they overlap'],
  grace: ['--grace <LENGTH>', 'print and free a period once the times are this far past its end'],
  retain: ['--retain <LENGTH>', 'keep only the periods that end within this of the latest time'],
  timeFormat: ['--time-format <NAME>', listOfChoices(TIME_FORMATS)],
  timeZone: ['--time-zone <ZONE>', 'of days, and of times that name none (default: UTC)'],
  maxTotalBytes: [
    '--max-total-bytes <SIZE>',
    'the cap on all groups together (default: 1GiB)',
    numeric,
  ],
} satisfies { [Name in keyof GroupOptions]: Flag }

const READ_FLAGS = {
  x: ['--x <COLUMN>', 'x or longitude: a name, an index from 0, or a dotted path in JSON', column],
  y: ['--y <COLUMN>', 'y or latitude', column],
  columns: [
    '--columns <A,B,...>',
    'a column for each dimension, or one that holds whole points',
    columnList,
  ],
  delimiter: ['--delimiter <CHAR>', 'one character, tab or space'],
  quote: [
    '--quote <BOOLEAN>',
    'false if quotes are ordinary characters, true to trust them',
    boolean,
  ],
  records: ['--records <PATH>', 'the list of records in a JSON document, such as data.stations'],
  sheet: ['--sheet <NAME>', 'the sheet of a workbook: a name, or an index from 0'],
  decimal: ['--decimal <MARK>', 'the decimal mark: . or ,'],
  encoding: ['--encoding <LABEL>', 'such as utf-16le or windows-1252'],
  onInvalid: ['--on-invalid <WHAT>', 'error or skip, for a row that is no point (default: error)'],
} satisfies { [Name in keyof ReadOptions]: Flag }

export type SketchFlag = keyof typeof SKETCH_FLAGS
type GroupFlag = keyof typeof GROUP_FLAGS

/** The values of the flags that commands share. */
export interface CommonFlags extends Pick<SketchOptions, SketchFlag> {
  threads?: number
  quiet?: boolean
}

export interface ReadFlags extends CommonFlags, Pick<ReadOptions, keyof typeof READ_FLAGS> {
  inputFormat?: ReadOptions['format']
}

/** The flags of the commands that end with the estimate of a sketch. */
export interface ResultFlags extends CommonFlags, Pick<GroupOptions, GroupFlag> {
  json?: boolean
  save?: string
}

export interface EstimateFlags extends ReadFlags, ResultFlags, ScheduleOptions {
  format?: ReadOptions['format']
  restore?: string
  plot?: string
}

/** Adds the flags for the named options of a sketch, or for all. */
export function addSketchFlags(
  command: Command,
  names = Object.keys(SKETCH_FLAGS) as SketchFlag[],
): Command {
  for (const name of names) add(command, 'Problem and method:', SKETCH_FLAGS[name])
  return command
}

/** Adds the flags for the named options of groups, or for all. */
export function addGroupFlags(
  command: Command,
  names = Object.keys(GROUP_FLAGS) as GroupFlag[],
): Command {
  for (const name of names) add(command, 'Groups:', GROUP_FLAGS[name])
  return command
}

/**
 * Adds the flags that describe the input. Every command accepts `--input-format`, because some use
 * `--format` for their output. With `formatIsInput`, `--format` means the same.
 */
export function addReadFlags(command: Command, { formatIsInput = false } = {}): Command {
  const group = 'Input (recognised from the content unless given):'
  for (const flag of Object.values<Flag>(READ_FLAGS)) add(command, group, flag)
  add(command, group, ['--no-quote', 'the same as --quote false'])
  const help = 'csv, ndjson, json or geojson'
  if (formatIsInput) add(command, group, ['--format <NAME>', help])
  add(command, group, ['--input-format <NAME>', help]).hideHelp(formatIsInput)
  return command
}

export function addThreadsFlag(command: Command): Command {
  return command.option(
    '--threads <N>',
    'how many (default: up to 8 cores, where that pays)',
    numeric,
  )
}

export function addQuietFlag(command: Command): Command {
  return command.option('-q, --quiet', 'no progress and no notes on standard error')
}

export function sketchOptions(flags: ReadFlags): SketchOptions {
  const { columns, dimensions = columns && columns.length > 2 ? columns.length : undefined } = flags
  return pick({ ...flags, dimensions }, SKETCH_FLAGS)
}

/** The options of a sketch that may have groups. A radius with commas is a list. */
export function groupedOptions(flags: ReadFlags): GroupedOptions {
  const { radius, onInvalid } = flags
  const isList = typeof radius === 'string' && radius.includes(',')
  const radii = isList ? radius.split(',').map((each) => numeric(each.trim())) : radius
  return { ...sketchOptions(flags), ...pick(flags, GROUP_FLAGS), radius: radii, onInvalid }
}

export function readOptions(flags: ReadFlags, settings: Settings): ReaderOptions {
  const { dimensions } = settings
  return {
    ...pick(flags, READ_FLAGS),
    format: flags.inputFormat,
    dimensions,
    target: targetOf(settings),
  }
}

function add(command: Command, group: string, [syntax, help, parse]: Flag): Option {
  const option = new Option(syntax, help).helpGroup(group)
  command.addOption(parse ? option.argParser(parse) : option)
  return option
}

function pick(flags: object, table: object): object {
  const given = Object.entries(flags).filter(
    ([name, value]) => name in table && value !== undefined,
  )
  return Object.fromEntries(given)
}
