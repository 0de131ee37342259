/** Opens and reads the command's inputs, and tells the user what was found in them. */

import { basename } from 'node:path'
import type { Settings } from '../../algorithms/settings.js'
import { show } from '../../errors.js'
import { STANDARD_INPUT } from '../../formats/detect/commands.js'
import { warningAt } from '../../formats/fault.js'
import type { InputLayout } from '../../formats/layout.js'
import { checkOptions } from '../../formats/options.js'
import { formatCount } from '../../plot/format.js'
import { countRows, readInOrder } from '../threads/read.js'
import type { BatchSink, ReadContext, ReadStats, RowCounts } from '../threads/read.js'
import { fileSource, totalSize, withFilesHeld, type Source } from '../threads/source.js'
import { messageWithFlags, UsageError } from './errors.js'
import { readOptions, type ReadFlags } from './flags.js'
import { note } from './output.js'
import { ReadProgress, withStatus } from './progress.js'

/** The most characters that the names of the inputs take in the footnote of a plot. */
const MAX_NAMES_LENGTH = 60

/** The sources that the arguments name. No argument, or `-`, means standard input. */
export function openSources(files: readonly string[]): Source[] {
  if (files.indexOf('-') !== files.lastIndexOf('-')) {
    throw new UsageError('standard input can be read only once')
  }
  const names = files.length > 0 ? files : ['-']
  return names.map((name) => (name === '-' ? { name: STANDARD_INPUT } : fileSource(name)))
}

/** The names of the inputs, cut to fit the footnote of a plot. */
export function describeSources(sources: readonly Source[]): string {
  const names = sources.map(({ name }) => basename(name)).join(', ')
  return names.length > MAX_NAMES_LENGTH ? `${names.slice(0, MAX_NAMES_LENGTH - 1)}…` : names
}

/** Reads sources in order into a sink, and reports on them as `readAndReport` does. */
export function readInto(
  sink: BatchSink,
  sources: readonly Source[],
  flags: ReadFlags,
  settings: Settings,
): Promise<RowCounts> {
  return readAndReport(sources, flags, settings, (context) => readInOrder(sources, sink, context))
}

/**
 * Runs `read` with the files held open. It reports on standard error how far reading has come,
 * which columns were taken and how many rows were skipped.
 */
export async function readAndReport(
  sources: readonly Source[],
  flags: ReadFlags,
  settings: Settings,
  read: (context: ReadContext) => Promise<ReadStats[]>,
): Promise<RowCounts> {
  const options = readOptions(flags, settings)
  checkOptions(options)
  const say = flags.quiet ? (): void => {} : note
  if (sources.some(({ path }) => !path) && process.stdin.isTTY) {
    say('Reading points from standard input; Ctrl-D ends it.')
  }
  const progress = new ReadProgress(totalSize(sources))
  const reportedColumns = new Set<string>()
  const context: ReadContext = {
    options,
    onProgress: (bytes, points) => progress.advance(bytes, points),
    onRestart: () => progress.restart(),
    onLayout(layout, { name }) {
      const columns = describeColumns(layout)
      if (reportedColumns.has(columns)) return
      reportedColumns.add(columns)
      say(`${name}: ${columns}`)
      if (layout.warning) say(`Warning: ${messageWithFlags(warningAt(layout.warning, name))}`)
    },
  }
  const stats = await withStatus(
    flags,
    () => progress.describe(),
    () => withFilesHeld(sources, () => read(context)),
  )
  for (const { source, points, missing, invalid } of stats) {
    if (points === 0) say(`${source.name}: no points`)
    if (missing)
      say(`${source.name}: skipped ${formatCount(missing, 'row')} with a missing coordinate`)
    if (invalid) say(`${source.name}: skipped ${formatCount(invalid, 'invalid row')}`)
  }
  return countRows(stats)
}

function describeColumns({ columns, dimensions, geographic, format }: InputLayout): string {
  const noun = ['csv', 'xlsx', 'parquet'].includes(format) ? 'column' : 'field'
  if (columns.length !== 2 || dimensions !== 2) {
    return `points from ${noun}${columns.length > 1 ? 's' : ''} ${columns.map(show).join(', ')}`
  }
  const [x, y] = geographic ? ['longitude', 'latitude'] : ['x', 'y']
  return `${x} from ${noun} ${show(columns[0])}, ${y} from ${noun} ${show(columns[1])}`
}
