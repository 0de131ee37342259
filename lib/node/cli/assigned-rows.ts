/** Adds the columns `disc` and `distance` to the rows of an input, for `udc assign`. */

import type { Settings } from '../../algorithms/settings.js'
import { Assigner } from '../../api/assigner.js'
import { FEATURE, keptPositions } from '../../formats/kept.js'
import type { InputLayout } from '../../formats/layout.js'
import type { OutputFormat, Rows } from '../../formats/row-writer.js'
import type { ReadSettings } from '../../formats/settings.js'
import type { DiscIndex } from '../../geometry/disc-index.js'
import { batchLength, sliceBatch, unusedName, type PointBatch } from '../../points.js'

/** Finds the disc of each row. Both values are null for a row that has no point. */
export class RowAssigner {
  uncovered = 0
  private readonly assigner: Assigner
  private discs: (number | null)[] = []
  private distances: (number | null)[] = []

  constructor(index: DiscIndex, settings: Settings) {
    this.assigner = new Assigner(index, settings, (disc, coords, at) => {
      if (disc < 0) this.uncovered++
      this.discs.push(disc)
      this.distances.push(disc < 0 ? null : index.distance(disc, coords, at))
    })
  }

  /** The number of points so far. */
  get records(): number {
    return this.assigner.records
  }

  assign(batch: PointBatch): AssignedBatch {
    const { coords, dimensions = 2 } = batch
    const discs: (number | null)[] = (this.discs = [])
    const distances: (number | null)[] = (this.distances = [])
    const count = batchLength(batch)
    for (let from = 0, to = 0; to <= count; to++) {
      if (to < count && !Number.isNaN(coords[to * dimensions])) continue
      this.assigner.add(sliceBatch({ ...batch, kept: undefined }, from, to))
      if (to < count) discs[to] = distances[to] = null
      from = to + 1
    }
    return { ...batch, coords: coords.slice(), discs, distances }
  }
}

export interface AssignedBatch extends PointBatch {
  discs: unknown[]
  distances: unknown[]
}

/** The input's columns, then the coordinates if they are not among those, then the new columns. */
export class OutputColumns {
  /** The name of each column, and its heading in CSV. */
  readonly headings = new Map<string, string>()
  readonly disc: string
  readonly distance: string
  private readonly axes: string[] = []
  /** The output's name for each column that the input gave only a position. */
  private readonly renamed = new Map<string, string>()

  /** `fields` are the names that the input's records are known to have, if it is not a table. */
  constructor(
    private readonly layout: InputLayout,
    fields: Iterable<string>,
    private readonly format: OutputFormat,
  ) {
    const { dimensions, geographic } = layout
    const axisNames = Array.from({ length: dimensions }, (_, axis) =>
      geographic ? ['lon', 'lat'][axis] : dimensions > 3 ? `x${axis + 1}` : 'xyz'[axis],
    )
    if (!isTable(layout)) {
      for (const name of fields) if (name !== FEATURE) this.add(name)
    } else if (layout.header) {
      const settings = { keep: true, wholeRows: true } as ReadSettings
      for (const [name, at] of keptPositions(layout.header, [], settings)) {
        this.headings.set(name, layout.header[at])
      }
    } else if ('width' in layout) {
      const axes = layout.indices.length === dimensions ? layout.indices : []
      for (let at = 0; at < layout.width; at++) {
        this.renamed.set(String(at), this.add(axisNames[axes.indexOf(at)] ?? `column${at}`))
      }
    }
    const coordinatesAreCells = isTable(layout) || ('paths' in layout && layout.paths)
    if (!coordinatesAreCells && format !== 'geojson') this.axes = axisNames.map((a) => this.add(a))
    this.disc = this.add('disc')
    this.distance = this.add('distance')
  }

  rowsOf(batch: AssignedBatch): Rows {
    const { coords, dimensions = 2, kept, discs, distances } = batch
    const count = discs.length
    const hasPoint = (row: number): boolean => discs[row] !== null
    const columns = new Map<string, unknown[]>()
    const added = new Set([...this.axes, this.disc, this.distance])
    for (const [name, values] of kept!) {
      if (name === FEATURE || this.isReplacedByGeometry(name)) continue
      // A field that comes late may have a name that a new column has taken.
      const taken = { has: (each: string) => added.has(each) || (each !== name && kept!.has(each)) }
      columns.set(this.renamed.get(name) ?? unusedName(name, taken), values)
    }
    this.axes.forEach((name, axis) => {
      const valueOf = (_: unknown, row: number): unknown =>
        hasPoint(row) ? coords[row * dimensions + axis] : null
      columns.set(name, discs.map(valueOf))
    })
    columns.set(this.disc, discs).set(this.distance, distances)

    const featureOf: Rows['featureOf'] = (row) => {
      const feature = kept!.get(FEATURE)?.[row] as { id?: unknown; geometry?: { type?: unknown } }
      // A feature keeps its own geometry, with any height, unless it has been split into points.
      if (feature?.geometry && (!hasPoint(row) || feature.geometry.type === 'Point')) {
        return { id: feature.id, geometry: feature.geometry }
      }
      const coordinates = [...coords.subarray(row * dimensions, (row + 1) * dimensions)]
      return { id: feature?.id, geometry: hasPoint(row) ? { type: 'Point', coordinates } : null }
    }
    return { count, columns, featureOf }
  }

  /** In GeoJSON, a Parquet geometry would only be repeated, as bytes. */
  private isReplacedByGeometry(name: string): boolean {
    const { format, columns } = this.layout
    const isGeometry = format === 'parquet' && columns.length === 1 && columns[0] === name
    return isGeometry && this.format === 'geojson'
  }

  private add(wanted: string): string {
    const name = unusedName(wanted, this.headings)
    this.headings.set(name, name)
    return name
  }
}

/** Whether all the columns are known before the first row. */
export function isTable(
  layout: InputLayout,
): layout is InputLayout & { format: 'csv' | 'xlsx' | 'parquet' } {
  return 'indices' in layout
}
