import { PointReader } from '../../lib/formats/index.js'
import { parse } from '../../lib/index.js'

/** Reads chunks with a reader, through one buffer that is spoilt after each write. */
export async function readChunks(chunks, options = {}) {
  const coords = []
  const onBatch = (batch) => batch.coords.forEach((value) => coords.push(value))
  const reader = new PointReader(options, { onBatch, reuse: true })
  let error
  try {
    for (const chunk of chunks) {
      const lent = Buffer.from(chunk)
      await reader.write(lent)
      lent.fill('7')
    }
    await reader.end()
  } catch (caught) {
    error = caught
  }
  const { missing, invalid, layout } = reader
  return { coords, missing, invalid, layout, error }
}

export function read(input, options) {
  return readChunks([input], options)
}

/** Cuts the input into chunks whose sizes cycle through `sizes`. */
export function cut(input, sizes) {
  const bytes = Buffer.from(input)
  const chunks = []
  for (let at = 0; at < bytes.length; at += chunks.at(-1).length) {
    chunks.push(bytes.subarray(at, at + sizes[chunks.length % sizes.length]))
  }
  return chunks
}

/** The points that `parse()` makes of an input. */
export function pointsOf(input, options) {
  return parse(options).end(input).toArray()
}

/** The error that `parse()` raises for an input. */
export function errorOf(input, options) {
  return pointsOf(input, options).then(
    (points) => new Error(`${points.length} points were read`),
    (error) => error,
  )
}
