/** The steps that `udc cover` and `udc radius` share: reading the files, solving, and writing. */

import type { Settings } from '../../algorithms/settings.js'
import type { Placement, Placer } from '../../api/placement.js'
import type { SiteOptions } from '../../api/siting/options.js'
import { plotCover } from '../../plot/cover-chart.js'
import { GridSampler } from '../../plot/grid-sampler.js'
import type { PointBatch } from '../../points.js'
import { oneOf } from '../../validation.js'
import { checkThreads, withThreads } from '../threads/index.js'
import type { RowCounts } from '../threads/read.js'
import type { Source } from '../threads/source.js'
import { formatCentres } from './centres.js'
import { UsageError } from './errors.js'
import { checkTargets, replaceFile } from './files.js'
import { describeSources, openSources } from './input.js'
import { withStatus } from './progress.js'
import { readPlaces, type CoverFileFlags } from './read-cover.js'
import { readKeeping } from './read-keeping.js'
import { formatOf, OUTPUT_FORMATS, type OutputFormat } from './row-writer.js'

export interface PlacingFlags extends CoverFileFlags {
  format?: OutputFormat
  out?: string
  report?: string
  plot?: string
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
  private plotted?: GridSampler

  /** It checks the flags, and reads nothing yet. */
  constructor(
    files: string[],
    private readonly flags: PlacingFlags,
  ) {
    const { sites, existing, atPoints, out, report, plot } = flags
    this.format = oneOf('format', flags.format, OUTPUT_FORMATS) ?? formatOf(out)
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

  /** `create` is first called with no places, so that bad flags are refused before any file is read. */
  async place(create: (places: SiteOptions) => Placer): Promise<Placed> {
    const { flags, siteSource, existingSource } = this
    const { settings: given } = create({})
    const sites = siteSource && (await readPlaces(siteSource, 'siteColumns', flags, given))
    const existing =
      existingSource && (await readPlaces(existingSource, 'existingColumns', flags, given))
    const places = { sites: flags.atPoints ? ('points' as const) : sites, existing }
    const placer = create(places)
    let geographic = given.sphere
    const sink = {
      get records(): number {
        return placer.records
      },
      add: (batch: PointBatch): void => {
        placer.add(batch)
        if (flags.plot !== undefined)
          (this.plotted ??= this.samplerFor(placer.settings, batch)).add(batch.coords)
        geographic ||= batch.geographic === true
      },
    }
    const counts = await readKeeping(sink, this.sources, flags, given, flags.atPoints === true)
    const placement = await withStatus(
      flags,
      () => 'solving',
      () => withThreads(flags.threads, (executor) => placer.solve({ executor })),
    )
    return { ...placement, ...counts, settings: placer.settings, geographic, places }
  }

  /** Writes the files that the flags name. --out goes last, so it is replaced only if all has worked. */
  async writeFiles(placed: Placed, summary: string[]): Promise<void> {
    const { plot, report, out } = this.flags
    const { centres, settings } = placed
    if (plot !== undefined) {
      const points = this.plotted ?? new GridSampler(settings)
      await replaceFile(
        plot,
        plotCover(centres, points, settings, summary, describeSources(this.sources)),
      )
    }
    if (report !== undefined) await replaceFile(report, `${reportOf(placed)}\n`)
    if (out !== undefined) await replaceFile(out, this.textOf(placed))
  }

  /** The sampler's first cells follow the radius. While that is unknown, they start far too small. */
  private samplerFor(settings: Settings, { coords }: PointBatch): GridSampler {
    if (!('discs' in this.flags)) return new GridSampler(settings)
    const largest = coords.reduce((most, value) => Math.max(most, Math.abs(value)), 1e-6)
    return new GridSampler({ ...settings, radius: settings.sphere ? 1 : largest * 2 ** -20 })
  }

  textOf(placed: Placed): Iterable<string> {
    const { geographic, settings } = placed
    const { escapeFormulas } = this.flags
    return formatCentres(placed, {
      format: this.format,
      geographic,
      radius: settings.radius,
      escapeFormulas,
    })
  }
}

/** The `'estimate'` event as JSON, with the rows that were skipped. */
export function reportOf({ estimate, points, skipped }: Placed): string {
  return JSON.stringify({ ...estimate, points, final: true, skipped })
}
