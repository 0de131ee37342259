/**
 * The entry `udc-stream/core`: sketches and covers without streams. Nothing that it imports uses a
 * module or global of Node, so it also runs in browsers and web workers.
 */

export type { AlgorithmName, Problem } from './algorithms/settings.js'
export { cover } from './api/cover.js'
export type { Cover, CoverOptions } from './api/cover.js'
export type { SketchOptions } from './api/options.js'
export type { CoverEstimate } from './api/placement.js'
export type { GroupedOptions } from './api/groups/options.js'
export { createSketch, loadSketch } from './api/sketch.js'
export type { EstimateOptions, GroupEstimate, Sketch, SketchEstimate } from './api/sketch.js'
export { UdcError } from './errors.js'
export type { UdcErrorCode, UdcErrorDetails } from './errors.js'
export type { Metric } from './geometry/space.js'
export type { GeoPoint, PlanePoint, Point, PointBatch } from './points.js'
export type { Effort } from './solver/job.js'
