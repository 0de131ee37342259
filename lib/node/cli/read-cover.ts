/** Reads the file of centres that `udc verify` and `udc assign` take. */

import type { Settings } from '../../algorithms/settings.js'
import { CentreList } from '../../api/assigner.js'
import { UdcError } from '../../errors.js'
import type { Column } from '../../formats/options.js'
import type { DiscIndex } from '../../geometry/disc-index.js'
import type { Source } from '../threads/source.js'
import type { ReadFlags } from './flags.js'
import { readInto } from './input.js'

export interface CoverFileFlags extends ReadFlags {
  coverColumns?: Column[]
}

/** Reads the centres. The input flags describe the points, so only `--cover-columns` applies. */
export async function readCover(
  source: Source,
  flags: CoverFileFlags,
  settings: Settings,
): Promise<DiscIndex> {
  const centres = new CentreList(settings)
  try {
    await readInto(centres, [source], { columns: flags.coverColumns, quiet: flags.quiet }, settings)
  } catch (error) {
    if (!(error instanceof UdcError) || !['x', 'columns'].includes(error.option!)) throw error
    // The library suggests flags that would apply to the points, so the advice is rewritten.
    const message = error.message
      .replace(
        /the options? x and y \(--x, --y\)|(?:the option )?columns \(--columns\)/g,
        '--cover-columns',
      )
      .replace(/^columns /, '--cover-columns ')
    throw new UdcError(error.code, message, { ...error, option: undefined })
  }
  return centres.index()
}
