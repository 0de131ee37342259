import { once } from 'node:events'
import { Readable } from 'node:stream'
import { expect } from 'vitest'
import { createSketch, udcCover } from '../../../lib/index.js'
import { batchOf } from '../../support/inputs.js'
import { missed } from '../../support/worlds.js'

export const PROBLEMS = ['cover', 'independent-set', 'dominating-set', 'vertex-cover']

/** The least state. It has no room for `TOO_MANY` exact points. */
export const SMALL = { maxBytes: '64KiB' }
export const TOO_MANY = 4100

export function sketchOf(world, points, options) {
  return createSketch({ ...world.options, ...options }).add(batchOf(points))
}

export const estimateOf = (world, points, options) => sketchOf(world, points, options).estimate()

/** The estimate of `udcCover`, once its discs are seen to number `upper` and to miss no point. */
export async function checkedCover(world, points, options) {
  const cover = Readable.from([batchOf(points)]).pipe(udcCover({ ...world.options, ...options }))
  const [[estimate], centres] = await Promise.all([once(cover, 'estimate'), cover.toArray()])
  expect(centres).toHaveLength(estimate.upper)
  expect(missed(world, points, centres.map(Object.values))).toEqual([])
  return estimate
}
