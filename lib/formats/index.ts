/**
 * Bytes to points, without streams. `parse()` is a thin wrapper over this.
 *
 * **A whole input**, in any form, gzip and UTF-16 included. Await each call; the buffer is yours
 * again after that. A bad row rejects with a `UdcError`, once the points before it are handed over.
 *
 * ```ts
 * const reader = new PointReader({ file }, { onBatch: (batch) => sketch.add(batch), reuse: true })
 * while ((length = readSync(fd, buffer)) > 0) await reader.write(buffer.subarray(0, length))
 * await reader.end()
 * // reader.points, .skipped, .missing, .invalid, .layout?.columns
 * ```
 *
 * **Byte ranges.** If `layout.splittable`, cut the file from `layout.dataStart` on, just after line
 * feeds, and give each range a reader with the same options.
 *
 * ```ts
 * const layout = await readLayout(createReadStream(file), options)
 * const reader = new PointReader(options, { onBatch, layout, firstLine })
 * // write the range, then:
 * const clean = await reader.endRange() // for the last range, await reader.end()
 * ```
 *
 * - If a range is not `clean`, the cut fell inside a quoted field, and the points and errors of the
 *   range after it mean nothing.
 * - A range starts on line `layout.dataLine` plus the `reader.lines` of those before it. Where that
 *   is not known in time, read a range that failed again with the true `firstLine`.
 * - No range knows whether the file had any point. If none had, and rows were skipped, throw
 *   `noPoints(missing, invalid, file)`.
 *
 * **Single records**, such as messages.
 *
 * ```ts
 * const records = new RecordReader({ header: 'id,lat,lon' })
 * records.csv('7,48.85,2.35') // a batch, empty if the record was skipped
 * records.json({ lon: 2.35, lat: 48.85 })
 * ```
 *
 * @module
 */
export { MAX_DEPTH, MAX_RECORD_BYTES, type Columns, type InputLayout } from './layout.js'
export { RecordReader, type RecordOptions } from './messages.js'
export type { Column, ReadOptions } from './options.js'
export { noPoints, PointReader, readLayout, type ReaderSetup } from './reader.js'
