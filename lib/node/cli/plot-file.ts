/** The file that `--plot` names. This module is loaded only if there is one, because the land is large. */

import type { Settings } from '../../algorithms/settings.js'
import type { PlaceList, WeightOptions } from '../../api/siting/options.js'
import { MAX_SVG_POINTS, renderSvg } from '../../plot/cover-chart.js'
import type { Discs, PlottedEstimate } from '../../plot/drawing.js'
import { MAX_MAP_POINTS, renderMap } from '../../plot/map-page.js'
import { gatherPlaces } from '../../plot/places.js'
import { PointRanker } from '../../plot/point-ranker.js'
import { tileSource } from '../../plot/tiles.js'
import type { PointBatch } from '../../points.js'
import type { Source } from '../threads/source.js'
import { replaceFile } from './files.js'
import { describeSources } from './input.js'
import { isMapFile, type PlotFlags } from './plot-flags.js'

interface Result {
  /** The lines that the command prints. */
  summary: string[]
  sources: readonly Source[]
  /** It is given if it was not known while the points were read. */
  radius?: number
  estimate: PlottedEstimate
}

export class PlotFile {
  private readonly ranker: PointRanker
  private readonly isMap: boolean
  private discs?: Discs
  private sites?: Float64Array

  /** With `coversAll`, the points can be thinned before the discs are placed. */
  constructor(
    private readonly flags: PlotFlags & Pick<WeightOptions, 'weight'>,
    private readonly settings: Settings,
    private readonly coversAll = false,
  ) {
    this.isMap = isMapFile(flags.plot)
    // The command has judged each weight before it gets here.
    const weighing = { weight: flags.weight, onInvalid: 'skip' as const }
    this.ranker = new PointRanker(settings, this.isMap ? MAX_MAP_POINTS : MAX_SVG_POINTS, weighing)
    if (coversAll) this.ranker.rankBy('any')
  }

  add(batch: PointBatch): void {
    this.ranker.add(batch)
  }

  /** Call it as soon as the discs are known, because until then the points are held in memory. */
  setDiscs(centres: PlaceList, existing?: PlaceList, sites?: PlaceList): void {
    const { settings } = this
    this.discs = {
      centres: gatherPlaces('centres', centres, settings),
      existing: existing && gatherPlaces('existing', existing, settings),
    }
    this.sites = sites && gatherPlaces('sites', sites, settings).coords
    if (!this.coversAll) this.ranker.rankBy(this.discs)
  }

  write({ summary, sources, radius = this.settings.radius, estimate }: Result): Promise<void> {
    const { plot, tiles, attribution, weight } = this.flags
    const drawing = {
      ...this.discs!,
      shape: { ...this.settings, radius },
      points: this.ranker.finish(),
      sites: this.sites,
      estimate,
      weight,
      // The first sentence alone is the title.
      headline: summary.flatMap((line) => line.split(/(?<=\.) (?=[A-Z])/)),
      source: describeSources(sources),
    }
    const text = this.isMap
      ? renderMap(drawing, tileSource(tiles, attribution))
      : renderSvg(drawing)
    return replaceFile(plot!, text)
  }
}
