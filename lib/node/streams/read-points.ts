/** `readPoints`: a stream of the points in a file. */

import type { Readable } from 'readable-stream'
import type { PointReader } from '../../formats/reader.js'
import { feedSource } from '../threads/feed.js'
import { fileSource, pathOf } from '../threads/source.js'
import { checkParseNames, Parser, type ParseOptions } from './parse.js'
import type { Callback } from './stoppable.js'

/** The Readable that `readPoints()` returns. It has the counts and the events of a `Parser`. */
export interface PointStream extends Readable, Pick<Parser, 'skipped' | 'missing' | 'invalid'> {}

/** A parser whose only chunk is the signal to read its file, so that it delivers points as one does. */
class FileParser extends Parser {
  private readonly stop = new AbortController()

  constructor(
    private readonly path: string,
    options: ParseOptions,
  ) {
    super({ ...options, file: options.file ?? path })
  }

  // The file is opened only when it is first read, by which time the stages that follow are known.
  override _read(size: number): void {
    if (!this.writableEnded) this.end(Buffer.alloc(1))
    super._read(size)
  }

  override _flush(done: Callback): void {
    done()
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    this.stop.abort()
    super._destroy(error, done)
  }

  protected override feed(reader: PointReader): Promise<unknown> {
    return feedSource(fileSource(this.path), reader, { signal: this.stop.signal })
  }
}

/**
 * Reads the points of a file in any format, with the options of `parse`. Parquet, xlsx, KMZ and zip
 * are read in place, so their size has no limit.
 *
 * @example
 * for await (const { lon, lat, name } of readPoints('stops.parquet', { keep: ['name'] })) {
 *   console.log(name, lon, lat)
 * }
 */
export function readPoints(path: string | URL, options: ParseOptions = {}): PointStream {
  checkParseNames(options)
  return new FileParser(pathOf(path, 'path'), options)
}
