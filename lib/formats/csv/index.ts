// Delimited text: CSV, TSV, and columns separated by spaces.

import type { Format } from '../format.js'
import { ScanningReader } from '../scanning.js'
import { detectTable } from './detect/table.js'
import { TableScanner } from './scanner.js'

export const csv: Format = {
  names: ['csv'],

  detect({ bytes, start, extent, wholeLines }, settings) {
    const shape = wholeLines && detectTable(bytes, start, settings, extent)
    if (!shape) return 'undecided'
    return async (output) => {
      output.collector.line = shape.dataLine
      output.announce({ ...shape, splittable: true })
      return new ScanningReader(new TableScanner(shape, output.collector), output, shape.dataStart)
    }
  },

  resume(layout, output) {
    if (layout.format !== 'csv') return undefined
    return Promise.resolve(new ScanningReader(new TableScanner(layout, output.collector), output))
  },
}
