// Zip archives: a workbook, a KMZ, or an archive that holds one file of points.

import type { FileFormat } from '../format.js'

export const zip: FileFormat = {
  name: 'a zip archive or workbook',

  // An archive starts with its first entry or, if it is empty, with the end of its directory.
  // eslint-disable-next-line no-control-regex
  signature: /^PK(?:\x03\x04|\x05\x06)/,

  async read(file, output) {
    return (await import('./contents.js')).readZip(file, output)
  },
}
