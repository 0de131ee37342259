/** Reads the centres and sites that a drawing shows. */

import { spaceOf, type Settings } from '../algorithms/settings.js'
import { isGeographic } from '../api/placement.js'
import type { PlaceList } from '../api/siting/options.js'
import { TableBuilder } from '../api/siting/table-builder.js'
import { UdcError } from '../errors.js'
import type { PointBatch } from '../points.js'

/** Checks centres or sites, and gathers them in order into one batch that keeps their other fields. */
export function gatherPlaces(option: string, places: PlaceList, settings: Settings): PointBatch {
  const builder = new TableBuilder({ ...settings, takesLonLat: true }, spaceOf(settings), {
    keepsColumns: true,
  })
  try {
    for (const place of places) builder.add(place)
  } catch (error) {
    if (!(error instanceof UdcError)) throw error
    throw new UdcError(error.code, `in the option ${option}, ${error.message}`, {
      ...error,
      option,
    })
  }
  const { coords, columns } = builder.table
  return { coords, kept: columns, geographic: isGeographic(places[0], settings.sphere) }
}
