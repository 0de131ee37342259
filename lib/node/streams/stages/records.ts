/** The records that pass between the stages of the shifting framework. */

import type { Routing } from '../../../algorithms/shifting/framework/routing.js'
import { show, UdcError } from '../../../errors.js'
import type { Point } from '../../../points.js'
import type { Sample } from '../../../sketches/sampler.js'

/** A point in its window at one shift, on its way through the stages. */
export interface WindowPoint {
  type: 'point'
  /** Which shift of the windows, counted from 0. */
  shift: number
  /** The window's index on each axis. */
  key: number[]
  /** The point's place in radii from the window's corner. */
  offset: Float64Array
  /** The record as it came. */
  point: Point
  /** From `hashWindows`: two 32-bit integers that depend on the window alone. */
  hash?: [number, number]
  /** From `sampleWindows`: the same object for all points of a window. */
  window?: object
}

/** Asks for an estimate of the points before it. A stage of your own must pass it on. */
export interface WindowCheckpoint {
  type: 'checkpoint'
  points: number
  final: boolean
  /** @internal What `routeWindows` did, which the later stages need to know. */
  routed: { routing: Routing; confidence: number; geometry: string }
  /** @internal From `sampleWindows`: the sample of windows at each shift. */
  samples?: Sample<object>[]
}

export type WindowRecord = WindowPoint | WindowCheckpoint

/** The error for a record that has not been through the `earlier` stage. */
export function outOfPlace(stage: string, earlier: string, record: unknown): UdcError {
  const message = `${stage} takes what ${earlier} gives; received ${show(record)}`
  return new UdcError('UDC_INVALID_POINT', message, { value: record })
}
