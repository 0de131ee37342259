import { algorithmFor } from '../../algorithms/registry.js'
import { fileURLToPath } from 'node:url'
import { checkNames, type SketchOptions } from '../../api/options.js'
import type { Settings } from '../../algorithms/settings.js'
import { CoreSketch, openSketch } from '../../api/sketch.js'
import type { EstimateOptions, Sketch, SketchEstimate } from '../../api/sketch.js'
import { invalidOption } from '../../errors.js'
import { checkOptions, type ReadOptions } from '../../formats/options.js'
import { checkThreads, sketchSources, withThreads } from './index.js'
import { fileSource, holdingFiles, total } from './source.js'

export interface SketchFilesOptions extends SketchOptions, Omit<ReadOptions, 'file'> {
  /** How many threads read and solve, this one included. Default: up to 8 cores, where that pays. */
  threads?: number
}

/** A sketch of some files. Its `estimate` solves on as many threads as read them. */
export interface FileSketch extends Sketch {
  /** The records that the files held, duplicates included. */
  readonly points: number
  /** Their rows that gave no point. */
  readonly skipped: number
}

class ThreadedSketch extends CoreSketch implements FileSketch {
  points = 0
  skipped = 0

  constructor(
    settings: Settings,
    signal?: AbortSignal,
    private readonly threads?: number,
  ) {
    super(algorithmFor(settings), settings, signal)
  }

  override estimate(options: EstimateOptions = {}): Promise<SketchEstimate> {
    return withThreads(this.threads, (executor) => super.estimate({ ...options, executor }))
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
  options: SketchFilesOptions = {},
): Promise<FileSketch> {
  if (typeof options !== 'object' || options === null) checkNames(options)
  const { x, y, columns, format, delimiter, decimal, encoding, onInvalid, ...own } = options
  const { signal, restore } = own
  const threads = checkThreads(own.threads)
  const { dimensions = columns && columns.length > 2 ? columns.length : undefined } = own
  const start = openSketch({ ...own, dimensions })
  const { settings } = start
  const read = { x, y, columns, format, delimiter, decimal, encoding, onInvalid }
  const context = { options: { ...read, dimensions: settings.dimensions }, signal }
  checkOptions(context.options)
  signal?.throwIfAborted()

  const sources = [files].flat().map((file) => fileSource(pathOf(file)))
  const create = (): ThreadedSketch => new ThreadedSketch(settings, signal, threads)
  const { sketch, tallies } = await holdingFiles(sources, () =>
    sketchSources(sources, create, threads, context),
  )
  if (restore) sketch.merge(start)
  sketch.points = total(tallies, 'points')
  sketch.skipped = total(tallies, 'missing') + total(tallies, 'invalid')
  return sketch
}

function pathOf(file: string | URL): string {
  if (file instanceof URL) return fileURLToPath(file)
  if (typeof file === 'string') return file
  throw invalidOption('files', 'a path, a file URL or a list of them', file)
}
