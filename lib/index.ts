export type { AlgorithmName, Problem, SketchOptions } from './algorithms/options.js'
export { createSketch, loadSketch } from './algorithms/sketch.js'
export type { EstimateOptions, Sketch, SketchEstimate } from './algorithms/sketch.js'
export type { Metric } from './geometry/space.js'
export type { Effort } from './solvers/job.js'
export { UdcError } from './errors.js'
export type { UdcErrorCode, UdcErrorDetails } from './errors.js'
export type { GeoPoint, PlanePoint, Point, PointBatch } from './points.js'
export { graphEstimator, udcEstimator } from './streams/estimator.js'
export type {
  Estimate,
  Estimator,
  EstimatorOptions,
  GraphEstimatorOptions,
} from './streams/estimator.js'
export type { Columns } from './input/layout.js'
export { parse } from './streams/parse.js'
export type { ParseOptions, Parser } from './streams/parse.js'
export { sketchFiles } from './threads/sketch-files.js'
export type { FileSketch, SketchFilesOptions } from './threads/sketch-files.js'
export { udcCover } from './streams/cover.js'
export type { CoverOptions, CoverTransform } from './streams/cover.js'
export { assign } from './streams/assign.js'
export type { AssignOptions, AssignTransform } from './streams/assign.js'
export { multiPass } from './streams/multi-pass.js'
export type { MultiPassOptions, PointSource } from './streams/multi-pass.js'
