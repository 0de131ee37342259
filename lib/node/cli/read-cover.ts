/** Reads the files that come beside the points: a cover to check, sites, or existing centres. */

import type { Settings } from '../../algorithms/settings.js'
import { CentreList } from '../../api/assigner.js'
import { UdcError } from '../../errors.js'
import type { Column } from '../../formats/options.js'
import type { DiscIndex } from '../../geometry/disc-index.js'
import { copyBatch, type PointBatch } from '../../points.js'
import type { Source } from '../threads/source.js'
import { flagOf } from './errors.js'
import type { ReadFlags } from './flags.js'
import { isMapFile, type PlotFlags } from './plot-flags.js'
import { readKeeping } from './read-keeping.js'

export interface CoverFileFlags extends ReadFlags, PlotFlags {
  coverColumns?: Column[]
  siteColumns?: Column[]
  existingColumns?: Column[]
}

export async function readCover(
  source: Source,
  flags: CoverFileFlags,
  settings: Settings,
): Promise<DiscIndex> {
  return indexOf(await readPlaces(source, 'coverColumns', flags, settings), settings)
}

export function indexOf(batches: PointBatch[], settings: Settings): DiscIndex {
  const centres = new CentreList(settings)
  for (const batch of batches) centres.add(batch)
  return centres.index()
}

/**
 * The input flags describe the points, so only the flag `columnsFlag` applies to this file. Sites keep
 * their other columns, and so do centres that a map is to show.
 */
export async function readPlaces(
  source: Source,
  columnsFlag: 'coverColumns' | 'siteColumns' | 'existingColumns',
  flags: CoverFileFlags,
  settings: Settings,
): Promise<PointBatch[]> {
  // A weight belongs to the points, so this file need not have its column.
  const space = { ...settings, weight: undefined }
  // The places are checked as they are read, so that an error names their file.
  const checked = new CentreList(space)
  const batches: PointBatch[] = []
  const add = (batch: PointBatch): void => {
    checked.add(batch)
    batches.push(copyBatch(batch))
  }
  const own = { columns: flags[columnsFlag], quiet: flags.quiet }
  const keeps = columnsFlag === 'siteColumns' || isMapFile(flags.plot)
  try {
    await readKeeping({ records: 0, add }, [source], own, space, keeps)
  } catch (error) {
    if (!(error instanceof UdcError) || !['x', 'columns'].includes(error.option!)) throw error
    // The library suggests flags that would apply to the points, so the advice is rewritten.
    const flag = flagOf(columnsFlag)
    const message = error.message
      .replace(/the options? x and y \(--x, --y\)|(?:the option )?columns \(--columns\)/g, flag)
      .replace(/^columns /, `${flag} `)
    throw new UdcError(error.code, message, { ...error, option: undefined })
  }
  return batches
}
