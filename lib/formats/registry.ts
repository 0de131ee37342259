// The list of input formats. To add one, implement `Format` or `FileFormat` in a folder of its own and
// list it here. Keep its `index.ts` small, and let it load the rest with `import()`, because every
// run of the command loads this list.

import { csv } from './csv/index.js'
import { unsupported } from './detect/unsupported.js'
import { SIGNATURE_BYTES, type FileFormat, type Format } from './format.js'
import { json } from './json/index.js'
import { parquet } from './parquet/index.js'
import { xml } from './xml/index.js'
import { zip } from './zip/index.js'

/**
 * The formats, in the order in which they are tried. Those with a signature in their first bytes
 * come first. Delimited text is last, because it accepts whatever is left.
 */
export const FORMATS: readonly Format[] = [xml, unsupported, json, csv]

const FILE_FORMATS: readonly FileFormat[] = [parquet, zip]

/** The format that needs random access, if these first bytes are the signature of one. */
export function fileFormatOf(head: Buffer): FileFormat | undefined {
  const text = head.toString('latin1', 0, SIGNATURE_BYTES)
  return FILE_FORMATS.find(({ signature }) => signature.test(text))
}
