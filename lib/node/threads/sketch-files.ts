/** The public function `sketchFiles`, which reads and solves on several threads. */

import { algorithmFor } from '../../algorithms/registry.js'
import { GroupedSketch } from '../../api/groups/grouped-sketch.js'
import type { GroupedOptions } from '../../api/groups/options.js'
import { checkNames, type SketchOptions } from '../../api/options.js'
import { CoreSketch, openAnySketch } from '../../api/sketch.js'
import type { EstimateOptions, GroupEstimate, Sketch, SketchEstimate } from '../../api/sketch.js'
import { warningAt } from '../../formats/fault.js'
import { checkOptions, type ReadOptions } from '../../formats/options.js'
import { targetOf } from '../../formats/settings.js'
import { countRows } from './read.js'
import { fileSource, pathOf, withFilesHeld } from './source.js'
import { checkThreads, sketchSources, withThreads } from './index.js'

export interface SketchFilesOptions extends SketchOptions, Omit<ReadOptions, 'file'> {
  /** How many threads read and solve, including this one. Default: up to 8, if the job is large. */
  threads?: number
}

/** A sketch of some files. Its estimates also follow the option `threads`. */
export interface FileSketch extends Sketch {
  /** The records that the files held, duplicates included. */
  readonly points: number
  /** The rows that gave no point, or that are in no group. */
  readonly skipped: number
}

class ThreadedSketch extends CoreSketch implements FileSketch {
  points = 0
  skipped = 0

  constructor(
    { settings, state }: CoreSketch,
    signal?: AbortSignal,
    private readonly threads?: number,
  ) {
    super(algorithmFor(settings), settings, signal, state.format)
  }

  override estimate(options: EstimateOptions = {}): Promise<SketchEstimate> {
    return withThreads(this.threads, (executor) => super.estimate({ ...options, executor }))
  }
}

class ThreadedGroups extends GroupedSketch {
  constructor(
    { groups, signal }: GroupedSketch,
    private readonly threads?: number,
  ) {
    super(groups, signal)
  }

  override estimates(options: EstimateOptions = {}): Promise<GroupEstimate[]> {
    return withThreads(this.threads, (executor) => super.estimates({ ...options, executor }))
  }
}

/**
 * Sketches files on worker threads. Its snapshot and its estimate are those of a single pass.
 * It takes the options of `createSketch` and of `parse`.
 *
 * @example
 * const sketch = await sketchFiles(['monday.csv', 'tuesday.csv.gz'], { radius: '500m', threads: 4 })
 * const { lower, upper } = await sketch.estimate()
 */
export async function sketchFiles(
  files: string | URL | readonly (string | URL)[],
  options: GroupedOptions<SketchFilesOptions> = {},
): Promise<FileSketch> {
  if (typeof options !== 'object' || options === null) checkNames(options)
  const { x, y, columns, format, delimiter, decimal, encoding, onInvalid, ...others } = options
  const { quote, records, sheet, ...rest } = others
  const { signal, restore } = rest
  const threads = checkThreads(rest.threads)
  const { dimensions = columns && columns.length > 2 ? columns.length : undefined } = rest
  const initial = openAnySketch({ ...rest, dimensions, onInvalid })
  const { settings } = initial
  const readOptions = {
    x,
    y,
    columns,
    format,
    delimiter,
    decimal,
    encoding,
    onInvalid,
    quote,
    records,
    sheet,
  }
  const context = {
    options: { ...readOptions, dimensions: settings.dimensions, target: targetOf(settings) },
    signal,
  }
  checkOptions(context.options)
  signal?.throwIfAborted()

  const sources = [files].flat().map((file) => fileSource(pathOf(file, 'files')))
  const create = (): ThreadedSketch | ThreadedGroups =>
    initial instanceof GroupedSketch
      ? new ThreadedGroups(initial, threads)
      : new ThreadedSketch(initial, signal, threads)
  const { sketch, stats } = await withFilesHeld(sources, () =>
    sketchSources(sources, create, threads, context),
  )
  for (const { layout, source } of stats) {
    if (layout?.warning) process.emitWarning(warningAt(layout.warning, source.name))
  }
  if (restore) sketch.merge(initial)
  const { points, skipped } = countRows(stats)
  const missing = sketch instanceof GroupedSketch ? sketch.missing : 0
  return Object.assign(sketch, { points, skipped: skipped + missing })
}
