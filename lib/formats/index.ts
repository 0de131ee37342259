/**
 * Turns bytes into batches of points, without Node streams. `parse()` is a thin wrapper over this.
 *
 * ```text
 * bytes → decoder.ts → content.ts → a format of registry.ts → collector.ts → batches
 * ```
 *
 * **A whole input** may be in any format, gzip and UTF-16 included. Await each call, after which
 * the buffer may be reused. A bad row rejects with a `UdcError` once the points before it have been
 * handed on.
 *
 * ```ts
 * const reader = new PointReader({ file }, { onBatch: (batch) => sketch.add(batch), reuse: true })
 * while ((length = readSync(fd, buffer)) > 0) await reader.write(buffer.subarray(0, length))
 * await reader.end()
 * ```
 *
 * **Parquet and zip** are read from their end. Written as above, they are first gathered in memory.
 * `await reader.readFile(file)` reads them in place, and returns false for any other format.
 *
 * **Byte ranges** let threads share a file. If `layout.splittable` is true, cut the file just after
 * line feeds, starting at `layout.dataStart`, and give each range a reader with the same options.
 *
 * ```ts
 * const layout = await readLayout(createReadStream(file), options)
 * const reader = new PointReader(options, { onBatch, layout, firstLine })
 * // Write the range, and then end it. The last range ends with reader.end() instead.
 * const clean = await reader.endRange()
 * ```
 *
 * - If a range is not `clean`, the cut fell inside a quoted field, and the points and errors of the
 *   next range must be discarded.
 * - A range starts on line `layout.dataLine` plus the `reader.lines` of the ranges before it. If a
 *   range fails before that sum is known, read it again with the true `firstLine`.
 * - No range knows whether the file as a whole had a point. If none had one and rows were skipped,
 *   throw `noPoints(missing, invalid, file)`.
 *
 * **Single records**, such as messages, are read by the same rules as files.
 *
 * ```ts
 * const records = new RecordReader({ header: 'id,lat,lon' })
 * records.csv('7,48.85,2.35') // The batch is empty if the record was skipped.
 * records.json({ lon: 2.35, lat: 48.85 })
 * ```
 *
 * @module
 */
export { type Columns, type InputLayout } from './layout.js'
export { RecordReader, type RecordOptions } from './messages/record-reader.js'
export type { Column, ReaderOptions, ReadOptions } from './options.js'
export { noPoints, PointReader, readFileLayout, readLayout, type ReaderSetup } from './reader.js'
