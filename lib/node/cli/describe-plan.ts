/** Puts plans and smallest radii into words. Every figure is rounded so that its sentence stays true. */

import { formatCount, formatInteger, formatPercent, formatWeight } from '../../plot/format.js'
import { batchLength } from '../../points.js'
import { describeRadius } from './describe.js'
import type { Placed } from './placing.js'

export interface Question {
  maxDiscs?: number
  minWeight?: number
  weight?: string | number
  /** The share of the weight that --coverage asks for. */
  share?: number
}

const MAX_POINTS_SHOWN = 5

/** Such as "50 discs cover 87.0% of the population. No 50 discs cover more than 87.6%." */
export function describePlan(placed: Placed, question: Question): string[] {
  const { upper, covered = 0, total = 0, open } = placed.estimate
  const amount = `${formatPercent(covered, total, Math.floor)} of ${nounFor(question.weight)}`
  const details = [
    `${formatWeight(covered)} of ${formatWeight(total)} covered`,
    `radius ${describeRadius(placed.settings)}`,
    `${formatCount(placed.points, 'point')} read`,
    open && "the gap stayed open, past the exact solver's limits",
  ]
  return [
    `${subjectFor(placed, upper)} ${amount}. ${describeBound(placed, question)}`,
    `(${details.filter(Boolean).join('; ')})`,
  ]
}

function describeBound({ estimate, places }: Placed, { maxDiscs, share }: Question): string {
  const { lower, upper, covered = 0, coveredAtMost = 0, total = 0, unreachable = 0 } = estimate
  const { kind, where } = termsFor(places)
  const reached = covered >= Math.min((share ?? 1) * total, total - unreachable) * (1 - 1e-11)
  if (upper === maxDiscs && !reached) {
    const subject =
      upper === 1 ? `single ${kind}${where} covers` : `${formatCount(upper, kind)}${where} cover`
    const limit =
      coveredAtMost > covered ? ` than ${formatPercent(coveredAtMost, total, Math.ceil)}` : ''
    return `No ${subject} more${limit}.`
  }
  const isShare =
    reached && share !== undefined && covered >= share * total * (1 - 1e-11) && share < 1
  const aim = isShare ? `${Number((100 * share).toPrecision(12))}%` : 'that much'
  return lower === upper
    ? `Fewer ${kind}s${where} cannot cover ${aim}.`
    : `Covering ${aim} takes at least ${formatCount(lower, kind)}${where}.`
}

/** A bound holds only for the discs that were allowed, so its sentence names them. */
function termsFor({ sites, existing }: Placed['places']): { kind: string; where: string } {
  const where = sites === 'points' ? ' at the points' : sites ? ' at these sites' : ''
  return { kind: existing ? 'new disc' : 'disc', where }
}

/** Shows the points that no site reaches, and says why a plan covers less than was asked for. */
export function describeShortfall(placed: Placed, question: Question): string[] {
  const { unreachable: coords = new Float64Array(0), estimate } = placed
  const { unreachable = 0, total = 0, covered = 0, upper } = estimate
  const lines: string[] = []
  const count = coords.length / 2
  if (count > 0) {
    const amount = `${formatWeight(unreachable)} of ${nounFor(question.weight)}`
    lines.push(`No site reaches ${amount}, at ${formatCount(count, 'place')}:`)
    for (let k = 0; k < Math.min(count, MAX_POINTS_SHOWN); k++)
      lines.push(`  (${coords[2 * k]}, ${coords[2 * k + 1]})`)
    if (count > MAX_POINTS_SHOWN)
      lines.push(`  and ${formatInteger(count - MAX_POINTS_SHOWN)} more`)
  }
  if (!placed.fallsShort) return lines
  const { share = 1 } = question
  const asked = share === 1 ? 'everything' : `${Number((100 * share).toPrecision(12))}%`
  const reason =
    count > 0 && covered >= (total - unreachable) * (1 - 1e-11)
      ? 'the sites reach no more'
      : upper === question.maxDiscs
        ? '--max-discs allows no more discs'
        : question.minWeight
          ? 'no further disc was found that adds --min-weight'
          : placed.merged
            ? 'points were merged at the edge of what the sites reach; raise --max-bytes'
            : 'some points are within a rounding error of the edge of what the sites reach'
  return [...lines, `The plan does not cover ${asked}, because ${reason}.`]
}

export function describeSmallestRadius(placed: Placed, discs: number): string[] {
  const { estimate, settings, points, centres } = placed
  const [lower, upper] = [
    roundRadius(estimate.lower, Math.floor),
    roundRadius(estimate.upper, Math.ceil),
  ]
  const radius = (value: number): string => describeRadius({ ...settings, radius: value })
  // A percentage with one decimal, rounded up.
  const excess = Math.ceil((1000 * (estimate.upper - estimate.lower)) / estimate.lower) / 10
  const { kind, where } = termsFor(placed.places)
  const allowed = `${formatCount(discs, kind)}${where}`
  const isClosed = estimate.lower >= estimate.upper * (1 - 1e-7)
  const atMost =
    excess < Infinity
      ? `That is at most ${excess}% above the optimum: `
      : 'No lower bound was proved: '
  return [
    `${subjectFor(placed, centres.length / 2)} ${formatCount(points, 'point')} at radius ${radius(upper)}.`,
    isClosed
      ? `That is the smallest radius for ${allowed}.`
      : `${atMost}${allowed} need${discs === 1 ? 's' : ''} at least ${radius(lower)}.`,
  ]
}

/** Such as "12 discs cover", or "12 new discs and the 3 existing cover". */
function subjectFor({ places }: Placed, discs: number): string {
  if (!places.existing) return `${formatCount(discs, 'disc')} cover${discs === 1 ? 's' : ''}`
  const existing = places.existing.reduce((sum, batch) => sum + batchLength(batch), 0)
  return `${formatCount(discs, 'new disc')} and the ${formatInteger(existing)} existing cover`
}

export function nounFor(weight: Question['weight']): string {
  if (weight === undefined) return 'the points'
  return typeof weight === 'string' && /^[\p{L}\p{N} _-]{1,40}$/u.test(weight)
    ? `the ${weight}`
    : 'the weight'
}

/** Six significant digits. A value that has no more than that, rounding errors aside, stays as it is. */
function roundRadius(value: number, round: (value: number) => number): number {
  if (value === 0) return 0
  const unit = 10 ** (Math.floor(Math.log10(value)) - 5)
  return Number((round(Number((value / unit).toPrecision(13))) * unit).toPrecision(7))
}
