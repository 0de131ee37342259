// The list of input formats. To add one, implement `Format` in a folder of its own and list it
// here. Keep its `index.ts` small, and let its opener load the rest with `import()`, because every
// run of the command loads this list.

import { csv } from './csv/index.js'
import { unsupported } from './detect/unsupported.js'
import type { Format } from './format.js'
import { json } from './json/index.js'

/**
 * The formats, in the order in which they are tried. Those with a signature in their first bytes
 * come first. Delimited text is last, because it accepts whatever is left.
 */
export const FORMATS: readonly Format[] = [unsupported, json, csv]
