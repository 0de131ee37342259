/** The headline of a drawing whose caller gives none. */

import { TOLERANCE } from '../geometry/space.js'
import { splitPoints, weightName, type Drawing } from './drawing.js'
import { formatCount, formatInteger, formatLength, formatPercent, formatRadius } from './format.js'

export function plainHeadline(drawing: Omit<Drawing, 'headline'>): string[] {
  const { shape, centres, existing, estimate } = drawing
  const [count, oldCount] = [centres.coords.length / 2, (existing?.coords.length ?? 0) / 2]
  const { covered, uncovered } = splitPoints(drawing)
  const points = formatCount(covered.count + uncovered.count, 'point')
  let what = uncovered.count > 0 ? `${formatInteger(covered.count)} of ${points}` : points
  const name = weightName(drawing)
  if (name && estimate.total !== undefined)
    what = `${formatPercent(estimate.covered ?? 0, estimate.total, Math.floor)} of the ${name}`
  const discs =
    oldCount > 0
      ? `${formatInteger(oldCount)} existing and ${formatCount(count, 'new disc')}`
      : formatCount(count, 'disc')
  const verb = count + oldCount === 1 ? 'covers' : 'cover'
  const lines = [`${discs} of radius ${formatRadius(shape)} ${verb} ${what}.`]

  const bound = describeBound(drawing, oldCount > 0 ? 'new disc' : 'disc')
  return bound ? [...lines, bound] : lines
}

function describeBound(
  { shape, centres, estimate }: Omit<Drawing, 'headline'>,
  noun: string,
): string | undefined {
  const { lower, upper, total, coveredAtMost } = estimate
  const count = centres.coords.length / 2
  if (coveredAtMost !== undefined && total !== undefined) {
    const share = formatPercent(coveredAtMost, total, Math.ceil)
    return `No choice of ${formatCount(count, noun)} covers more than ${share}.`
  }
  if (!lower || upper === undefined) return undefined
  // A cover's bracket is on the number of discs, and that of udcRadius on the radius. If `upper`
  // could be either, it is better to say nothing than to state a wrong bound.
  const isRadius = Math.abs(upper / shape.radius - 1) < TOLERANCE
  if (isRadius === (upper === count)) return undefined
  if (!isRadius) return `It takes at least ${formatCount(lower, noun)}.`
  return `It takes a radius of at least ${formatLength(lower, shape.sphere)}.`
}
