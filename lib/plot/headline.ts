/** The headline of a drawing whose caller gives none. */

import { TOLERANCE } from '../geometry/space.js'
import { splitPoints, weightName, type Drawing } from './drawing.js'
import { formatCount, formatInteger, formatLength, formatPercent, formatRadius } from './format.js'

type Facts = Omit<Drawing, 'headline'>

/** `atSites` says whether the centres had to be at sites, which the bound then assumes too. */
export function plainHeadline(drawing: Facts, atSites: boolean): string[] {
  const { shape, centres, existing } = drawing
  const [count, oldCount] = [centres.coords.length / 2, (existing?.coords.length ?? 0) / 2]
  const noun = oldCount > 0 ? 'new disc' : 'disc'
  const old = oldCount > 0 ? `${formatInteger(oldCount)} existing and ` : ''
  const verb = count + oldCount === 1 ? 'covers' : 'cover'
  const discs = `${old}${formatCount(count, noun)} of radius ${formatRadius(shape)}`
  const answer = `${discs} ${verb} ${describeCovered(drawing)}.`
  const bound = describeBound(drawing, noun)
  return bound ? [answer, `${bound}${atSites ? ' at these sites' : ''}.`] : [answer]
}

function describeCovered(drawing: Facts): string {
  const { covered: weight, total } = drawing.estimate
  const name = weightName(drawing)
  if (name && weight !== undefined && total !== undefined) {
    return `${formatPercent(weight, total, Math.floor)} of the ${name}`
  }
  const { covered, uncovered } = splitPoints(drawing)
  const all = formatCount(covered.count + uncovered.count, 'point')
  return uncovered.count > 0 ? `${formatInteger(covered.count)} of ${all}` : all
}

function describeBound({ shape, centres, estimate }: Facts, noun: string): string | undefined {
  const { lower, upper, total, coveredAtMost } = estimate
  const count = centres.coords.length / 2
  if (coveredAtMost !== undefined && total !== undefined) {
    const share = formatPercent(coveredAtMost, total, Math.ceil)
    return `No choice of ${formatCount(count, noun)} covers more than ${share}`
  }
  if (!lower || upper === undefined) return undefined
  // A cover's bracket is on the number of discs, and that of udcRadius on the radius. If `upper`
  // could be either, it is better to say nothing than to state a wrong bound.
  const isRadius = Math.abs(upper / shape.radius - 1) < TOLERANCE
  if (isRadius === (upper === count)) return undefined
  if (!isRadius) return `It takes at least ${formatCount(lower, noun)}`
  return `It takes a radius of at least ${formatLength(lower, shape.sphere)}`
}
