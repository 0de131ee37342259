import { show } from '../../errors.js'
import type { InputLayout } from '../../formats/layout.js'
import { checkOptions } from '../../formats/options.js'
import { fileSource, holdingFiles, readInOrder, sizeOf, total } from '../threads/source.js'
import type { BatchSink, ReadContext, Source, Tally } from '../threads/source.js'
import { UsageError } from './failure.js'
import { readOptions, type ReadFlags } from './flags.js'
import { counted, note } from './output.js'
import { Meter, withStatus } from './progress.js'

/** What all the sources held. */
export interface Counts {
  points: number
  skipped: number
}

/** The sources that the arguments name. None, or `-`, is standard input. */
export function openSources(files: readonly string[]): Source[] {
  if (files.indexOf('-') !== files.lastIndexOf('-')) {
    throw new UsageError('standard input can be read only once')
  }
  const names = files.length > 0 ? files : ['-']
  return names.map((name) => (name === '-' ? { name: 'standard input' } : fileSource(name)))
}

/** Reads sources in order into anything with `add`. */
export function readInto(
  sink: BatchSink,
  sources: readonly Source[],
  flags: ReadFlags,
  dimensions?: number,
): Promise<Counts> {
  return reporting(sources, flags, dimensions, (context) => readInOrder(sources, sink, context))
}

/** Runs `read`, and says on standard error how far it is, which columns it took and what it skipped. */
export async function reporting(
  sources: readonly Source[],
  flags: ReadFlags,
  dimensions: number | undefined,
  read: (context: ReadContext) => Promise<Tally[]>,
): Promise<Counts> {
  const options = readOptions(flags, dimensions)
  checkOptions(options)
  const say = flags.quiet ? (): void => {} : note
  if (sources.some(({ path }) => !path) && process.stdin.isTTY) {
    say('Reading points from standard input; Ctrl-D ends it.')
  }
  const meter = new Meter(sizeOf(sources))
  const said = new Set<string>()
  const context: ReadContext = {
    options,
    onProgress: (bytes, points) => meter.advance(bytes, points),
    onRestart: () => meter.restart(),
    onLayout(layout, { name }) {
      const columns = describeColumns(layout)
      if (!said.has(columns)) say(`${name}: ${columns}`)
      said.add(columns)
    },
  }
  const tallies = await withStatus(
    flags,
    () => meter.describe(),
    () => holdingFiles(sources, () => read(context)),
  )
  for (const { source, points, missing, invalid } of tallies) {
    if (points === 0) say(`${source.name}: no points`)
    if (missing) say(`${source.name}: skipped ${counted(missing, 'row')} with a missing coordinate`)
    if (invalid) say(`${source.name}: skipped ${counted(invalid, 'invalid row')}`)
  }
  const skipped = total(tallies, 'missing') + total(tallies, 'invalid')
  return { points: total(tallies, 'points'), skipped }
}

function describeColumns({ columns, dimensions, geographic, format }: InputLayout): string {
  const noun = format === 'csv' ? 'column' : 'field'
  if (columns.length !== 2 || dimensions !== 2) {
    return `points from ${noun}${columns.length > 1 ? 's' : ''} ${columns.map(show).join(', ')}`
  }
  const [x, y] = geographic ? ['longitude', 'latitude'] : ['x', 'y']
  return `${x} from ${noun} ${show(columns[0])}, ${y} from ${noun} ${show(columns[1])}`
}
