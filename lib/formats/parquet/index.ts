// Parquet and GeoParquet. A file is a run of row groups, each of which has one chunk of pages for
// every column, and then a footer that says where the chunks are. hyparquet decodes the footer and
// the values. The modules here check every size first, and hold only a page of each column at once.

import type { FileFormat } from '../format.js'

export const parquet: FileFormat = {
  name: 'a Parquet file',

  // A table's first heading may start with the same letters, but no control character follows them.
  // eslint-disable-next-line no-control-regex
  signature: /^PAR[1E][\0-\x08\x0e-\x1f]/,

  async readLayout(file, settings) {
    return (await import('./layout.js')).readParquetLayout(file, settings)
  },

  async read(file, output, range) {
    return (await import('./rows.js')).readParquet(file, output, range)
  },
}
