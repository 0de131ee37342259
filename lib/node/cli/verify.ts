import { Assigner, CentreList } from '../../api/assigner.js'
import { resolveSettings } from '../../api/options.js'
import type { Settings } from '../../algorithms/settings.js'
import { UdcError } from '../../errors.js'
import type { DiscIndex } from '../../geometry/disc-index.js'
import type { Column } from '../../formats/options.js'
import type { Source } from '../threads/source.js'
import { sketchOptions, type ReadFlags } from './flags.js'
import { openSources, readInto } from './input.js'
import { counted, grouped, print } from './output.js'
import { describeRadius } from './summary.js'

interface VerifyFlags extends ReadFlags {
  coverColumns?: Column[]
  json?: boolean
}

interface Miss {
  /** Counted from 1 among the points. */
  record: number
  point: number[]
  /** To the nearest centre, if there is one. */
  distance: number | null
}

const SHOWN = 5

export async function verify(points: string, cover: string, flags: VerifyFlags): Promise<void> {
  const settings = resolveSettings(sketchOptions(flags))
  const { dimensions } = settings
  const [pointSource, coverSource] = openSources([points, cover])
  const index = await readCover(coverSource, flags, settings)

  const first: Miss[] = []
  let [record, uncovered] = [0, 0]
  const assigner = new Assigner(index, settings, (disc, coords, at) => {
    record++
    if (disc >= 0 || ++uncovered > SHOWN) return
    const point = coords.slice(at, at + dimensions)
    first.push({ record, point: [...point], distance: nearest(index, point) })
  })
  const counts = await readInto(assigner, [pointSource], flags, dimensions)

  if (uncovered > 0) process.exitCode = 1
  if (flags.json) return print(JSON.stringify({ ...counts, discs: index.size, uncovered, first }))
  const discs = `${counted(index.size, 'disc')} of radius ${describeRadius(settings)}`
  print(`${grouped(uncovered)} of ${counted(counts.points, 'point')} left uncovered by ${discs}.`)
  for (const miss of first) print(`  ${describeMiss(miss, settings)}`)
  if (uncovered > SHOWN) print(`  and ${grouped(uncovered - SHOWN)} more`)
}

/** The flags for input describe the points. The cover has only one of its own. */
async function readCover(
  source: Source,
  flags: VerifyFlags,
  settings: Settings,
): Promise<DiscIndex> {
  const centres = new CentreList(settings)
  try {
    await readInto(
      centres,
      [source],
      { columns: flags.coverColumns, quiet: flags.quiet },
      settings.dimensions,
    )
  } catch (error) {
    if (!(error instanceof UdcError) || !['x', 'columns'].includes(error.option!)) throw error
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

function nearest(index: DiscIndex, point: Float64Array): number | null {
  let least = Infinity
  for (let disc = 0; disc < index.size; disc++)
    least = Math.min(least, index.distance(disc, point, 0))
  return index.size > 0 ? least : null
}

/** The gap tells a centre that was rounded from one that is missing. */
function describeMiss({ record, point, distance }: Miss, { radius, sphere }: Settings): string {
  const place = `record ${grouped(record)} (${point.join(', ')})`
  if (distance === null) return place
  const gap = Number((distance - radius).toPrecision(4))
  return `${place} is ${gap}${sphere ? ' m' : ''} outside the nearest disc`
}
