// What GPX and KML have in common: their coordinates are in a fixed place, and the other values of a
// point are text.

import { show } from '../../errors.js'
import type { Collector } from '../collector.js'
import { saysDegrees } from '../detect/names.js'
import { errorAt } from '../fault.js'
import { MAX_FIELDS, MAX_RECORD_BYTES } from '../layout.js'
import type { Notation } from '../numbers/parse-number.js'
import type { ReadSettings } from '../settings.js'

export const DEGREES: Notation = { decimal: '.', geographic: true }

/**
 * Refuses options that ask for other coordinates than the format's own. Names of a longitude and a
 * latitude pass, so that one set of options can serve a table and a track together.
 */
export function checkFixedColumns(format: string, settings: ReadSettings): void {
  const { columns, columnOptions, dimensions, file } = settings
  const wrongColumns = columns && !saysDegrees(columns.slice(0, 2))
  if (!wrongColumns && dimensions <= 3) return
  const [option, value] = wrongColumns ? [columnOptions[0], columns[0]] : ['dimensions', dimensions]
  const problem =
    `${option} is ${show(value)}, but a point in ${format.toUpperCase()} is always a longitude, a ` +
    'latitude and perhaps a height; leave the option out'
  throw errorAt({ code: 'UDC_INVALID_OPTION', problem, option, value }, file)
}

/** The named values of one point or placemark. Of two with the same name, the first stays. */
export class Fields {
  readonly record: Record<string, string> = Object.create(null)
  private count = 0
  private length = 0

  constructor(private readonly out: Collector) {}

  set(name: string, text: string): void {
    if (name in this.record) return
    this.record[name] = text
    this.length += name.length + text.length
    if (++this.count > MAX_FIELDS || this.length > MAX_RECORD_BYTES) {
      const limits = `${MAX_FIELDS} fields or ${MAX_RECORD_BYTES / 2 ** 20} MiB of text`
      this.out.fail({ code: 'UDC_INPUT_LIMIT', problem: `a point has over ${limits}` })
    }
  }
}
