/** Writes the centres of discs as text, for the commands and for the map's downloads. */

import type { Placement } from '../api/placement.js'
import { csvWriter, geojsonWriter, ndjsonWriter, type OutputFormat } from '../formats/row-writer.js'
import { withLeadingColumn } from '../points.js'
import { discGeometry } from './geo/polygons.js'
import type { DiscShape, Pair } from './geo/shapes.js'

const CENTRES_PER_WRITE = 2048

export interface CentreFormat {
  format: OutputFormat
  geographic: boolean
  shape: DiscShape
  /** Whether a GeoJSON feature is the whole disc. The centre is then among its properties. */
  polygons?: boolean
  escapeFormulas?: boolean
}

/**
 * Yields the text in chunks. Each number is written so that it reads back as the same double, because
 * a rounded centre could leave a point uncovered.
 */
export function* formatCentres(
  { centres, columns: others }: Pick<Placement, 'centres' | 'columns'>,
  { format, geographic, shape, polygons, escapeFormulas }: CentreFormat,
): Generator<string> {
  const count = centres.length / 2
  const axis = (offset: number): number[] =>
    Array.from({ length: count }, (_, disc) => centres[2 * disc + offset])
  const [xName, yName] = geographic ? ['lon', 'lat'] : ['x', 'y']
  let columns = others ?? new Map<string, unknown[]>()
  if (format === 'geojson')
    columns = withLeadingColumn('radius', new Array(count).fill(shape.radius), columns)
  if (format !== 'geojson' || polygons)
    columns = withLeadingColumn(xName, axis(0), withLeadingColumn(yName, axis(1), columns))
  const geometryOf = (centre: Pair): unknown =>
    polygons && shape.radius > 0
      ? discGeometry(centre, shape)
      : { type: 'Point', coordinates: centre }
  const writer =
    format === 'csv'
      ? csvWriter(new Map([...columns.keys()].map((name) => [name, name])), escapeFormulas)
      : format === 'ndjson'
        ? ndjsonWriter()
        : geojsonWriter()
  for (let from = 0; from < count; from += CENTRES_PER_WRITE) {
    const to = Math.min(count, from + CENTRES_PER_WRITE)
    yield writer.write({
      count: to - from,
      columns: new Map([...columns].map(([name, values]) => [name, values.slice(from, to)])),
      featureOf: (row) => {
        const id = from + row
        return { id, geometry: geometryOf([centres[2 * id], centres[2 * id + 1]]) }
      },
    })
  }
  yield writer.end()
}
