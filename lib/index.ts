/** The entry `udc-stream`: the streams, and the rest of the interface for Node. */

export type { SketchOptions } from './api/options.js'
export type { AlgorithmName, Problem } from './algorithms/settings.js'
export type { GroupedOptions } from './api/groups/options.js'
export { createSketch, loadSketch } from './api/sketch.js'
export type { EstimateOptions, GroupEstimate, Sketch, SketchEstimate } from './api/sketch.js'
export type { Metric } from './geometry/space.js'
export type { Effort } from './solver/job.js'
export { UdcError } from './errors.js'
export type { UdcErrorCode, UdcErrorDetails } from './errors.js'
export type { GeoPoint, PlanePoint, Point, PointBatch } from './points.js'
export { graphEstimator, udcEstimator } from './node/streams/estimator.js'
export type {
  Estimate,
  Estimator,
  EstimatorOptions,
  GraphEstimatorOptions,
} from './node/streams/estimator.js'
export type { Columns } from './formats/layout.js'
export { parse } from './node/streams/parse.js'
export type { ParseOptions, Parser } from './node/streams/parse.js'
export { readPoints } from './node/streams/read-points.js'
export type { PointStream } from './node/streams/read-points.js'
export { sketchFiles } from './node/threads/sketch-files.js'
export type { FileSketch, SketchFilesOptions } from './node/threads/sketch-files.js'
export { udcCover, udcRadius } from './node/streams/cover.js'
export type {
  CoverEstimate,
  CoverOptions,
  CoverTransform,
  RadiusOptions,
} from './node/streams/cover.js'
export { assign } from './node/streams/assign.js'
export type { AssignOptions, AssignTransform } from './node/streams/assign.js'
export { multiPass } from './node/streams/multi-pass.js'
export type { MultiPassOptions, PointSource } from './node/streams/multi-pass.js'
export type {
  WindowBounds,
  WindowContext,
  WindowSolver,
} from './algorithms/shifting/framework/solver.js'
export type { StageOptions } from './node/streams/stages/options.js'
export type { WindowCheckpoint, WindowPoint, WindowRecord } from './node/streams/stages/records.js'
export { routeWindows } from './node/streams/stages/route.js'
export { hashWindows, sampleWindows } from './node/streams/stages/sample.js'
export { solveWindows, windowSolver } from './node/streams/stages/solve.js'
