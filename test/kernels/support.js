import { BlockScanner } from '../../lib/formats/block-scanner.js'

/** The points that a kernel takes from the start of a text, and where it stops. */
export function scanWith(text, end, scanBlock) {
  const out = { coords: new Float64Array(text.length), length: 0 }
  const stop = new BlockScanner(scanBlock).scan(Buffer.from(text), 0, end, out)
  return { stop, coords: [...out.coords.subarray(0, out.length)] }
}
