/** The steps that `udc cover` and `udc radius` share: reading the files, solving, and writing. */

import type { Settings } from '../../algorithms/settings.js'
import type { Placement, Placer } from '../../api/placement.js'
import type { SiteOptions } from '../../api/siting/options.js'
import { formatOf, OUTPUT_FORMATS, type OutputFormat } from '../../formats/row-writer.js'
import { formatCentres } from '../../plot/centres.js'
import type { PointBatch } from '../../points.js'
import { oneOf } from '../../validation.js'
import { checkThreads, withThreads } from '../threads/index.js'
import type { RowCounts } from '../threads/read.js'
import type { Source } from '../threads/source.js'
import { UsageError } from './errors.js'
import { checkTargets, replaceFile } from './files.js'
import { openSources } from './input.js'
import type { PlotFile } from './plot-file.js'
import { checkPlotFlags } from './plot-flags.js'
import { withStatus } from './progress.js'
import { readPlaces, type CoverFileFlags } from './read-cover.js'
import { readKeeping } from './read-keeping.js'

export interface PlacingFlags extends CoverFileFlags {
  format?: OutputFormat
  out?: string
  report?: string
  polygons?: boolean
  escapeFormulas?: boolean
  sites?: string
  atPoints?: boolean
  existing?: string
}

export interface Placed extends Placement, RowCounts {
  settings: Settings
  /** Whether the input's points were longitudes and latitudes. */
  geographic: boolean
  /** The sites and the existing centres, as they were read. */
  places: { sites?: PointBatch[] | 'points'; existing?: PointBatch[] }
}

export class PlacingCommand {
  private readonly format: OutputFormat
  private readonly sources: Source[]
  private readonly siteSource?: Source
  private readonly existingSource?: Source
  private plot?: PlotFile

  /** It checks the flags, and reads nothing yet. */
  constructor(
    files: string[],
    private readonly flags: PlacingFlags,
  ) {
    const { sites, existing, atPoints, out, report, plot } = flags
    this.format = outputFormat(flags)
    checkPlotFlags(flags)
    checkThreads(flags.threads)
    if (sites !== undefined && atPoints) {
      throw new UsageError(
        '--sites and --at-points both say where centres may go; give one of them',
      )
    }
    const inputs = files.length > 0 ? files : ['-']
    const all = openSources([...inputs, sites ?? [], existing ?? []].flat())
    checkTargets({ '--out': out, '--report': report, '--plot': plot }, all)
    if (existing !== undefined) this.existingSource = all.pop()
    if (sites !== undefined) this.siteSource = all.pop()
    this.sources = all
  }

  /**
   * `create` is first called with no places, so that bad flags are refused before any file is read.
   * `coversAll` says whether the discs are sure to cover every point.
   */
  async place(create: (places: SiteOptions) => Placer, coversAll: boolean): Promise<Placed> {
    const { flags, siteSource, existingSource } = this
    const { settings: given } = create({})
    const sites = siteSource && (await readPlaces(siteSource, 'siteColumns', flags, given))
    const existing =
      existingSource && (await readPlaces(existingSource, 'existingColumns', flags, given))
    const places = { sites: flags.atPoints ? ('points' as const) : sites, existing }
    const placer = create(places)
    const plotting = flags.plot === undefined ? undefined : await import('./plot-file.js')
    // The first point may decide between the plane and the sphere, so the plot is not opened before it.
    const plot = (): PlotFile | undefined =>
      plotting && (this.plot ??= new plotting.PlotFile(flags, placer.settings, coversAll))
    let geographic = given.sphere
    const sink = {
      get records(): number {
        return placer.records
      },
      add: (batch: PointBatch): void => {
        placer.add(batch)
        if (placer.records > 0) plot()?.add(batch)
        geographic ||= batch.geographic === true
      },
    }
    const counts = await readKeeping(sink, this.sources, flags, given, flags.atPoints === true)
    const placement = await withStatus(
      flags,
      () => 'solving',
      () => withThreads(flags.threads, (executor) => placer.solve({ executor })),
    )
    const centres = { coords: placement.centres, kept: placement.columns, geographic }
    plot()?.setDiscs([centres], existing, sites)
    return { ...placement, ...counts, settings: placer.settings, geographic, places }
  }

  /** Writes the files that the flags name. --out goes last, so it is replaced only if all has worked. */
  async writeFiles(placed: Placed, summary: string[]): Promise<void> {
    const { report, out } = this.flags
    const { settings, estimate } = placed
    await this.plot?.write({ summary, sources: this.sources, radius: settings.radius, estimate })
    if (report !== undefined) await replaceFile(report, `${reportOf(placed)}\n`)
    if (out !== undefined) await replaceFile(out, this.textOf(placed))
  }

  textOf(placed: Placed): Iterable<string> {
    const { geographic, settings } = placed
    const { polygons, escapeFormulas } = this.flags
    return formatCentres(placed, {
      format: this.format,
      geographic,
      shape: settings,
      polygons,
      escapeFormulas,
    })
  }
}

function outputFormat({ format, out, polygons }: PlacingFlags): OutputFormat {
  const named = oneOf('format', format, OUTPUT_FORMATS)
  if (!polygons) return named ?? formatOf(out)
  if ((named ?? formatOf(out ?? '.geojson')) === 'geojson') return 'geojson'
  throw new UsageError(
    '--polygons writes GeoJSON; give --format geojson, or an --out that ends in .geojson',
  )
}

/** The `'estimate'` event as JSON, with the rows that were skipped. */
export function reportOf({ estimate, points, skipped }: Placed): string {
  return JSON.stringify({ ...estimate, points, final: true, skipped })
}
