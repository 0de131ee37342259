/** `udc verify`: checks a cover, and reports the points that it misses. */

import type { Settings } from '../../algorithms/settings.js'
import { Assigner, discSettings } from '../../api/assigner.js'
import { WEIGHT_OPTIONS, weightFor, type WeightOptions } from '../../api/siting/options.js'
import { WeightReader } from '../../api/siting/weights.js'
import { Sum } from '../../collections/sum.js'
import type { DiscIndex } from '../../geometry/disc-index.js'
import { formatCount, formatInteger, formatPercent, formatWeight } from '../../plot/format.js'
import type { PointBatch } from '../../points.js'
import { checkValues } from '../../validation.js'
import type { Source } from '../threads/source.js'
import { nounFor } from './describe-plan.js'
import { describeRadius } from './describe.js'
import { EXIT_FAILURE, UsageError } from './errors.js'
import { checkTarget } from './files.js'
import { sketchOptions } from './flags.js'
import { openSources, readInto } from './input.js'
import { print } from './output.js'
import type { PlotFile } from './plot-file.js'
import { checkPlotFlags } from './plot-flags.js'
import { indexOf, readPlaces, type CoverFileFlags } from './read-cover.js'

interface VerifyFlags extends CoverFileFlags, Omit<WeightOptions, 'onInvalid'> {
  json?: boolean
  existing?: string
}

/** A point that no disc covers. */
interface Miss {
  /** Its position among the points, counted from 1. */
  record: number
  point: number[]
  /** Its distance to the nearest centre, or null if the cover is empty. */
  distance: number | null
}

const MAX_MISSES_SHOWN = 5

/** Counts what the discs cover, point by point. A point of weight 0 needs no disc. */
class Tally {
  readonly covered = new Sum()
  readonly total = new Sum()
  uncovered = 0
  readonly first: Miss[] = []
  private readonly assigner: Assigner
  private weights?: number[]

  constructor(
    index: DiscIndex,
    settings: Settings,
    private readonly reader: WeightReader,
  ) {
    const { dimensions } = settings
    let record = 0
    this.assigner = new Assigner(index, settings, (disc, coords, at) => {
      const weight = this.weights ? this.weights[at / dimensions] : 1
      record++
      this.total.add(weight)
      if (disc >= 0) this.covered.add(weight)
      if (disc >= 0 || weight === 0 || ++this.uncovered > MAX_MISSES_SHOWN) return
      const point = coords.slice(at, at + dimensions)
      this.first.push({ record, point: [...point], distance: distanceToNearest(index, point) })
    })
  }

  get records(): number {
    return this.assigner.records
  }

  add(batch: PointBatch): void {
    this.weights = this.reader.read(batch, this.records)
    this.assigner.add(batch)
  }
}

export async function verify(points: string, cover: string, flags: VerifyFlags): Promise<void> {
  const { weight, coverage } = checkValues(WEIGHT_OPTIONS, flags)
  const settings = { ...discSettings(sketchOptions(flags)), weight }
  const sources = openSources([points, cover, flags.existing ?? []].flat())
  const [pointSource, coverSource, existingSource] = sources
  const plot = await openPlot(flags, settings, sources)
  const existing =
    existingSource && (await readPlaces(existingSource, 'existingColumns', flags, settings))
  const centres = await readPlaces(coverSource, 'coverColumns', flags, settings)
  const index = indexOf([...centres, ...(existing ?? [])], settings)
  plot?.setDiscs(centres, existing)
  const tally = new Tally(index, settings, new WeightReader({ weight }))
  const sink = {
    get records(): number {
      return tally.records
    },
    add(batch: PointBatch): void {
      tally.add(batch)
      plot?.add(batch)
    },
  }
  const counts = await readInto(sink, [pointSource], flags, settings)

  const { uncovered, first } = tally
  const [covered, total] = [tally.covered.value, tally.total.value]
  const isEnough =
    uncovered === 0 ||
    (coverage !== undefined && coverage < 1 && covered >= weightFor(coverage, total))
  if (!isEnough) process.exitCode = EXIT_FAILURE
  const weighs = weight !== undefined || coverage !== undefined
  const discs = `${formatCount(index.size, 'disc')} of radius ${describeRadius(settings)}`
  const summary = [
    `${formatInteger(uncovered)} of ${formatCount(counts.points, 'point')} left uncovered by ${discs}.`,
  ]
  if (weighs) {
    const share = `${formatPercent(covered, total, Math.floor)} of ${nounFor(weight)}`
    const verdict =
      coverage === undefined ? '' : isEnough ? ' That is enough.' : ' That is not enough.'
    summary.push(
      `They cover ${share}: ${formatWeight(covered)} of ${formatWeight(total)}.${verdict}`,
    )
  }
  await plot?.write({ summary, sources, estimate: { covered, total } })
  if (flags.json) {
    return print(
      JSON.stringify({
        ...counts,
        discs: index.size,
        uncovered,
        ...(weighs && { covered, total }),
        first,
      }),
    )
  }
  for (const line of summary) print(line)
  if (isEnough) return
  for (const miss of first) print(`  ${describeMiss(miss, settings)}`)
  if (uncovered > MAX_MISSES_SHOWN)
    print(`  and ${formatInteger(uncovered - MAX_MISSES_SHOWN)} more`)
}

async function openPlot(
  flags: VerifyFlags,
  settings: Settings,
  sources: Source[],
): Promise<PlotFile | undefined> {
  checkPlotFlags(flags)
  if (flags.plot === undefined) return undefined
  if (settings.dimensions !== 2) throw new UsageError('--plot needs points in two dimensions')
  checkTarget('--plot', flags.plot, sources)
  return new (await import('./plot-file.js')).PlotFile(flags, settings)
}

function distanceToNearest(index: DiscIndex, point: Float64Array): number | null {
  let least = Infinity
  for (let disc = 0; disc < index.size; disc++) {
    least = Math.min(least, index.distance(disc, point, 0))
  }
  return index.size > 0 ? least : null
}

/** It gives the gap, because a tiny one suggests a rounded centre and a large one a missing disc. */
function describeMiss({ record, point, distance }: Miss, { radius, sphere }: Settings): string {
  const place = `record ${formatInteger(record)} (${point.join(', ')})`
  if (distance === null) return place
  const gap = Number((distance - radius).toPrecision(4))
  return `${place} is ${gap}${sphere ? ' m' : ''} outside the nearest disc`
}
