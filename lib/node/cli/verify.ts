/** `udc verify`: checks a cover, and reports the points that it misses. */

import { Assigner, CentreList } from '../../api/assigner.js'
import { resolveSettings } from '../../api/options.js'
import type { Settings } from '../../algorithms/settings.js'
import { UdcError } from '../../errors.js'
import type { DiscIndex } from '../../geometry/disc-index.js'
import type { Column } from '../../formats/options.js'
import { formatCount, formatInteger } from '../../plot/format.js'
import type { Source } from '../threads/source.js'
import { describeRadius } from './describe.js'
import { EXIT_FAILURE } from './errors.js'
import { sketchOptions, type ReadFlags } from './flags.js'
import { openSources, readInto } from './input.js'
import { print } from './output.js'

interface VerifyFlags extends ReadFlags {
  coverColumns?: Column[]
  json?: boolean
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

export async function verify(points: string, cover: string, flags: VerifyFlags): Promise<void> {
  const settings = resolveSettings(sketchOptions(flags))
  const { dimensions } = settings
  const [pointSource, coverSource] = openSources([points, cover])
  const index = await readCover(coverSource, flags, settings)

  const first: Miss[] = []
  let [record, uncovered] = [0, 0]
  const assigner = new Assigner(index, settings, (disc, coords, at) => {
    record++
    if (disc >= 0 || ++uncovered > MAX_MISSES_SHOWN) return
    const point = coords.slice(at, at + dimensions)
    first.push({ record, point: [...point], distance: distanceToNearest(index, point) })
  })
  const counts = await readInto(assigner, [pointSource], flags, settings)

  if (uncovered > 0) process.exitCode = EXIT_FAILURE
  if (flags.json) return print(JSON.stringify({ ...counts, discs: index.size, uncovered, first }))
  const discs = `${formatCount(index.size, 'disc')} of radius ${describeRadius(settings)}`
  print(
    `${formatInteger(uncovered)} of ${formatCount(counts.points, 'point')} left uncovered by ${discs}.`,
  )
  for (const miss of first) print(`  ${describeMiss(miss, settings)}`)
  if (uncovered > MAX_MISSES_SHOWN)
    print(`  and ${formatInteger(uncovered - MAX_MISSES_SHOWN)} more`)
}

/** Reads the centres. The input flags describe the points, so only `--cover-columns` applies. */
async function readCover(
  source: Source,
  flags: VerifyFlags,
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
