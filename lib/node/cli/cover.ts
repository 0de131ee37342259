/** `udc cover`: places the discs, and writes their centres. */

import { CoverBuilder } from '../../api/cover.js'
import { plotCover } from '../../plot/cover-chart.js'
import { GridSampler } from '../../plot/grid-sampler.js'
import type { PointBatch } from '../../points.js'
import { oneOf } from '../../validation.js'
import { checkThreads, withThreads } from '../threads/index.js'
import { describeCover } from './describe.js'
import { createFromFlags } from './errors.js'
import { checkTargets, replaceFile } from './files.js'
import { sketchOptions, type ReadFlags } from './flags.js'
import { describeSources, openSources, readInto } from './input.js'
import { note, printAll } from './output.js'
import { withStatus } from './progress.js'
import { formatOf, OUTPUT_FORMATS, type OutputFormat } from './row-writer.js'

interface CoverFlags extends ReadFlags {
  format?: OutputFormat
  out?: string
  plot?: string
}

const CENTRES_PER_WRITE = 2048

export async function cover(files: string[], flags: CoverFlags): Promise<void> {
  const format = oneOf('format', flags.format, OUTPUT_FORMATS) ?? formatOf(flags.out)
  checkThreads(flags.threads)
  const builder = createFromFlags(() => new CoverBuilder(sketchOptions(flags)))
  const { settings } = builder
  const sources = openSources(files)
  checkTargets({ '--out': flags.out, '--plot': flags.plot }, sources)
  if (flags.radius === undefined && !flags.quiet) note('No --radius was given, so it is 1.')

  const plotted = flags.plot === undefined ? undefined : new GridSampler(settings)
  let geographic = settings.sphere
  const sink = {
    get records(): number {
      return builder.records
    },
    add(batch: PointBatch): void {
      builder.add(batch)
      plotted?.add(batch.coords)
      geographic ||= batch.geographic === true
    },
  }
  const { points } = await readInto(sink, sources, flags, settings)
  const { centres, estimate } = await withStatus(
    flags,
    () => 'solving',
    () => withThreads(flags.threads, (executor) => builder.solve({ executor })),
  )

  const summary = describeCover(estimate, points, settings)
  // The plot goes first, so that --out is replaced only if everything has worked.
  if (plotted) {
    const svg = plotCover(centres, plotted, settings, summary, describeSources(sources))
    await replaceFile(flags.plot!, svg)
  }
  const text = formatCentres(centres, format, geographic, settings.radius)
  if (flags.out !== undefined) await replaceFile(flags.out, text)
  else if (!(await printAll(text))) return
  if (!flags.quiet) note(summary.join('\n'))
}

/**
 * Yields the text of the centres in chunks. Each number is written so that it reads back as the
 * same double, because a rounded centre could leave a point uncovered.
 */
function* formatCentres(
  centres: Float64Array,
  format: OutputFormat,
  geographic: boolean,
  radius: number,
): Generator<string> {
  const [xName, yName] = geographic ? ['lon', 'lat'] : ['x', 'y']
  const line = (x: number, y: number, disc: number): string => {
    if (format === 'csv') return `${x},${y}\n`
    if (format === 'ndjson') return `${JSON.stringify({ [xName]: x, [yName]: y })}\n`
    const geometry = { type: 'Point', coordinates: [x, y] }
    const feature = { type: 'Feature', id: disc, geometry, properties: { radius } }
    return `${disc > 0 ? ',' : ''}\n${JSON.stringify(feature)}`
  }
  let text = {
    csv: `${xName},${yName}\n`,
    ndjson: '',
    geojson: '{"type":"FeatureCollection","features":[',
  }[format]
  for (let disc = 0; 2 * disc < centres.length; disc++) {
    text += line(centres[2 * disc], centres[2 * disc + 1], disc)
    if ((disc + 1) % CENTRES_PER_WRITE > 0) continue
    yield text
    text = ''
  }
  yield format === 'geojson' ? `${text}\n]}\n` : text
}
