/** Checks points, and puts them in a table together with their weights and other columns. */

import type { Settings } from '../../algorithms/settings.js'
import { PlaceTable } from '../../algorithms/siting/place-table.js'
import { UdcError } from '../../errors.js'
import type { Space } from '../../geometry/space.js'
import { COORDINATE_NAMES, isBatch, type Point, type PointBatch } from '../../points.js'
import { runTaskNow } from '../../runtime/scheduler.js'
import { PointValidator } from '../point-validator.js'
import type { PlaceList } from './options.js'

/** A table that is fuller than this without its duplicates would be full again too soon. */
const MAX_FILL = 0.85

export interface TableOptions {
  /** Whether to keep the points' other fields. */
  keepsColumns?: boolean
  /** At this size the table drops its duplicates and, if it is still nearly full, is thinned to half. */
  maxBytes?: number
  /**
   * Gives the weight to store for the point at `coords[at]`, which is the k-th of its input, or NaN to
   * leave the point out. By default it is 1.
   */
  weigh?(coords: Float64Array, at: number, k: number): number
}

export class TableBuilder {
  table: PlaceTable
  private readonly validator: PointValidator
  private input: Point | PointBatch = []

  constructor(
    settings: Settings,
    space: Space,
    private readonly options: TableOptions = {},
  ) {
    this.table = new PlaceTable(space)
    this.validator = new PointValidator(settings, (coords, from, to) => {
      for (let k = from; k < to; k++) this.store(coords, k)
    })
  }

  get records(): number {
    return this.validator.records
  }

  add(input: Point | PointBatch): void {
    this.validator.add((this.input = input))
    this.validator.flush()
    const { maxBytes = Infinity } = this.options
    if (this.table.bytes <= maxBytes) return
    const table = (this.table = runTaskNow(this.table.distinct()))
    if (table.bytes <= MAX_FILL * maxBytes) return
    const limit = Math.floor((table.size * maxBytes) / table.bytes / 2)
    this.table = runTaskNow(table.thinned(Math.max(limit, 8)))
  }

  private store(coords: Float64Array, k: number): void {
    const { table, input } = this
    const weight = this.options.weigh?.(coords, 2 * k, k) ?? 1
    if (Number.isNaN(weight)) return
    table.push(coords[2 * k], coords[2 * k + 1], weight)
    if (!this.options.keepsColumns) return
    if (isBatch(input)) return input.kept?.forEach((values, name) => table.set(name, values[k]))
    const isArray = Array.isArray(input) || ArrayBuffer.isView(input)
    for (const [name, value] of Object.entries(input)) {
      if (isArray ? !/^\d+$/.test(name) : !COORDINATE_NAMES.has(name)) table.set(name, value)
    }
  }
}

/** The distinct places that an option lists. Its errors name the option. */
export function tableOf(
  option: 'sites' | 'existing',
  places: PlaceList,
  settings: Settings,
  space: Space,
): PlaceTable {
  // GeoJSON calls its coordinates longitude and latitude even when they are in a plane.
  const builder = new TableBuilder({ ...settings, takesLonLat: true }, space, {
    keepsColumns: option === 'sites',
  })
  try {
    for (const place of places) builder.add(place)
  } catch (error) {
    if (!(error instanceof UdcError)) throw error
    const where = option === 'sites' ? 'the sites' : 'the existing centres'
    throw new UdcError(error.code, `in ${where}, ${error.message}`, { ...error, option })
  }
  return runTaskNow(builder.table.distinct())
}
