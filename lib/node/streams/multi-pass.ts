/** `multiPass`: opens a source of points once for each pass that an algorithm needs. */

import { pipeline } from 'node:stream/promises'
import { algorithmFor } from '../../algorithms/registry.js'
import type { Settings } from '../../algorithms/settings.js'
import type { PointStore } from '../../api/feeder.js'
import { checkNames, resolveSettings, type SketchOptions } from '../../api/options.js'
import { Passes } from '../../api/passes.js'
import { openSketch } from '../../api/sketch.js'
import { invalidOption, UdcError } from '../../errors.js'
import type { Point, PointBatch } from '../../points.js'
import type { Estimate } from './estimator.js'
import { STREAM_OPTIONS, type StreamOptions } from './stoppable.js'
import { StoringStream } from './storing.js'

/** A Readable in object mode, or anything else that yields points or batches. */
export type PointSource = Iterable<Point | PointBatch> | AsyncIterable<Point | PointBatch>

export interface MultiPassOptions extends SketchOptions, StreamOptions {}

/** Reads one pass into the store, and gives no output. */
class Pass extends StoringStream {
  protected override async conclude(): Promise<void> {}
}

/**
 * Runs an algorithm that reads its input more than once: `'multi-pass'`, the default, or
 * `'two-pass'`. `openSource` is called for each pass, and must give the same points, in any order.
 * With any other algorithm it is called once.
 *
 * @example
 * const open = () => pipeline(createReadStream('points.csv'), parse(), () => {})
 * const { lower, upper } = await multiPass(open, { metric: 'linf', radius: 50 })
 */
export async function multiPass(
  openSource: () => PointSource | Promise<PointSource>,
  options: MultiPassOptions = {},
): Promise<Estimate> {
  if (typeof openSource !== 'function') {
    throw invalidOption('openSource', 'a function that opens the points afresh', openSource)
  }
  checkNames(options, STREAM_OPTIONS)
  const named = { ...options, algorithm: options.algorithm ?? 'multi-pass' }
  const settings = resolveSettings(named, STREAM_OPTIONS)
  const algorithm = algorithmFor(settings)
  const severalPasses = 'plan' in algorithm && !algorithm.create
  if (severalPasses && options.restore !== undefined) {
    throw invalidOption('restore', `left out: '${settings.algorithm}' has no snapshots`, 'bytes')
  }
  const store = severalPasses ? new Passes(settings, algorithm) : openSketch(named, STREAM_OPTIONS)
  do await readInto(store, openSource, options)
  while (store instanceof Passes && (await store.endPass(options.signal)))
  const estimate = await store.estimate({ signal: options.signal })
  return { ...estimate, points: store.records, final: true }
}

async function readInto(
  store: PointStore & { settings: Settings },
  openSource: () => PointSource | Promise<PointSource>,
  options: StreamOptions,
): Promise<void> {
  options.signal?.throwIfAborted()
  const source = await openSource()
  if (!(Symbol.asyncIterator in Object(source) || Symbol.iterator in Object(source))) {
    throw invalidOption('openSource', 'a function that returns a stream or iterable', source)
  }
  if ('readableEnded' in Object(source) && Reflect.get(source, 'readableEnded')) {
    const message = 'openSource returned a stream that has ended: open a new one for each pass'
    throw new UdcError('UDC_SOURCE_CHANGED', message)
  }
  await pipeline(source, new Pass(store, options))
}
