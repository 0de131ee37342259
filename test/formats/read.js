import { PointReader } from '../../lib/formats/index.js'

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
