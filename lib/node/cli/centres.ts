/** Writes the centres of discs as text. */

import type { Placement } from '../../api/placement.js'
import { withLeadingColumn } from '../../points.js'
import { csvWriter, geojsonWriter, ndjsonWriter, type OutputFormat } from './row-writer.js'

const CENTRES_PER_WRITE = 2048

export interface CentreFormat {
  format: OutputFormat
  geographic: boolean
  radius: number
  escapeFormulas?: boolean
}

/**
 * Yields the text in chunks. Each number is written so that it reads back as the same double, because
 * a rounded centre could leave a point uncovered.
 */
export function* formatCentres(
  { centres, columns: others }: Placement,
  { format, geographic, radius, escapeFormulas }: CentreFormat,
): Generator<string> {
  const count = centres.length / 2
  const axis = (offset: number): number[] =>
    Array.from({ length: count }, (_, disc) => centres[2 * disc + offset])
  const [xName, yName] = geographic ? ['lon', 'lat'] : ['x', 'y']
  const columns =
    format === 'geojson'
      ? withLeadingColumn('radius', new Array(count).fill(radius), others)
      : withLeadingColumn(xName, axis(0), withLeadingColumn(yName, axis(1), others))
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
        return {
          id,
          geometry: { type: 'Point', coordinates: [centres[2 * id], centres[2 * id + 1]] },
        }
      },
    })
  }
  yield writer.end()
}
