/** Puts estimates and covers into words. */

import type { Problem, Settings } from '../../algorithms/settings.js'
import { LARGEST_MAX_BYTES } from '../../algorithms/sizing.js'
import type { GroupSettings } from '../../api/groups/options.js'
import type { SketchEstimate } from '../../api/sketch.js'
import { formatDuration } from '../../api/units.js'
import { formatCount, formatInteger } from '../../plot/format.js'
import type { Estimate } from '../streams/estimator.js'

/** An estimate as `--json` prints it. */
export interface Result extends Estimate {
  /** Rows that gave no point, or that are in no group. */
  skipped: number
  /** With `--grace`: the records so far that came after their period was closed. */
  late?: number
}

/** What the optimum of each problem is called, and what it counts. */
const OPTIMUM_NAMES: Record<Problem, [name: string, unit: string]> = {
  cover: ['The smallest cover', 'disc'],
  'independent-set': ['The largest independent set', 'point'],
  'dominating-set': ['The smallest dominating set', 'point'],
  'vertex-cover': ['The smallest vertex cover', 'point'],
}

/** The lines that are printed for an estimate: two for the final one, and one for any other. */
export function describeResult(result: Result, settings: Settings): string[] {
  const bracket = describeBracket(result, OPTIMUM_NAMES[settings.problem][1])
  if (!result.final) return [`After ${formatCount(result.points, 'point')}: ${bracket}`]
  return [describeAnswer(result, settings), describeDetails(result)]
}

export function describeAnswer(result: Result, settings: Settings): string {
  const [name, unit] = OPTIMUM_NAMES[settings.problem]
  const bracket = describeBracket(result, unit)
  const best =
    result.lower < result.upper ? `; best estimate ${formatInteger(result.estimate)}` : ''
  return `${name} at radius ${describeRadius(settings)} has ${bracket}${best}.`
}

/** What the estimates of groups are of, such as "The smallest cover at radius 1 km, by ID". */
export function describeGroups({ radii, radiusList, by, periods }: GroupSettings): string {
  const [name] = OPTIMUM_NAMES[radii[0].problem]
  const parts = [
    radiusList ? name : `${name} at radius ${describeRadius(radii[0])}`,
    by !== undefined && `by ${by}`,
    periods && `in periods of ${formatDuration(periods.period, periods.calendar)}`,
  ]
  return parts.filter(Boolean).join(', ')
}

/** The lines that say how large a cover is, and how far from the optimum it can be. */
export function describeCover(
  { lower, upper, open }: SketchEstimate,
  points: number,
  settings: Settings,
): string[] {
  const verb = upper === 1 ? 'covers' : 'cover'
  // A percentage with one decimal. It is rounded up, so that "at most" is true.
  const excess = Math.ceil((1000 * (upper - lower)) / lower) / 10
  const lines = [
    `${formatCount(upper, 'disc')} of radius ${describeRadius(settings)} ${verb} ${formatCount(points, 'point')}.`,
    lower === upper
      ? 'That is the optimum.'
      : `That is at most ${excess}% above the optimum: no cover has fewer than ${formatInteger(lower)}.`,
  ]
  if (open)
    lines.push(`${formatCount(open, 'component')} stayed open, past the exact solver's limits.`)
  return lines
}

/** Says what would have narrowed a bracket from a sample. `bytes` is a power of two. */
export function describeSampling(bytes: number): string {
  const size = bytes < 2 ** 20 ? `${bytes / 1024}KiB` : `${bytes / 2 ** 20}MiB`
  const remedy =
    bytes <= LARGEST_MAX_BYTES
      ? `Reading the input with --max-bytes ${size} should keep it complete.`
      : `Keeping it complete would take about ${size}, which is more than --max-bytes allows.`
  return `The sketch was sampled, which widens the bracket. ${remedy}`
}

/** Such as "between 1,601 and 1,612 discs". */
export function describeBracket({ lower, upper }: Estimate, unit: string): string {
  return `${lower === upper ? 'exactly' : `between ${formatInteger(lower)} and`} ${formatCount(upper, unit)}`
}

export function describeRadius({ radius, sphere, metric }: Settings): string {
  if (!sphere) return metric === 'l2' ? String(radius) : `${radius} (${metric})`
  return radius < 1000 ? `${radius} m` : `${Number((radius / 1000).toPrecision(12))} km`
}

/** What the estimate rests on: the input, the sketch and the confidence. */
function describeDetails(result: Result): string {
  const { points, skipped, confidence, complete, algorithm, bytes, ratio, open } = result
  const percent = Number((100 * confidence).toPrecision(12))
  const facts = [
    points > 0 && `${formatCount(points, 'point')} read`,
    skipped > 0 && `${formatCount(skipped, 'row')} skipped`,
    `${algorithm} sketch of ${describeSize(bytes)}${complete ? '' : ', sampled'}`,
    confidence === 1 ? 'the bracket is certain' : `the bracket has ${percent}% confidence`,
    ratio !== undefined && `worst-case ratio ${Number(ratio.toPrecision(3))}`,
    open && `${formatCount(open, 'component')} left open`,
  ]
  return `(${facts.filter(Boolean).join('; ')})`
}

function describeSize(bytes: number): string {
  if (bytes < 1024) return formatCount(bytes, 'byte')
  return bytes < 2 ** 20 ? `${Math.round(bytes / 1024)} KiB` : `${(bytes / 2 ** 20).toFixed(1)} MiB`
}
