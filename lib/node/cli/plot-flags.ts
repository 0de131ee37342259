/** Checks the flags for plots, without loading the code that draws them. */

import { checkTiles } from '../../plot/tiles.js'
import { UsageError } from './errors.js'

export interface PlotFlags {
  plot?: string
  tiles?: string
  attribution?: string
}

export function isMapFile(path = ''): boolean {
  return /\.html?$/i.test(path)
}

export function checkPlotFlags({ plot, tiles, attribution }: PlotFlags): void {
  if (tiles !== undefined && !isMapFile(plot)) {
    throw new UsageError('--tiles is for an interactive map, so it needs --plot OUT.html')
  }
  if (attribution !== undefined && tiles === undefined) {
    throw new UsageError('--attribution credits a provider of tiles, so it needs --tiles')
  }
  checkTiles(tiles)
}
