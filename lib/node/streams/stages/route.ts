/** The first stage of the shifting framework, which finds the window of each point at each shift. */

import type { Transform } from 'readable-stream'
import { Router, routingFor } from '../../../algorithms/shifting/framework/routing.js'
import { PointValidator } from '../../../api/point-validator.js'
import type { Target } from '../../../formats/settings.js'
import { batchLength, isBatch, pointAt, type Point, type PointBatch } from '../../../points.js'
import { giveWay } from '../../../runtime/scheduler.js'
import { ACCEPTS_BATCHES } from '../batches.js'
import { resolveSchedule } from '../schedule.js'
import { TARGET } from '../target.js'
import { describeGeometry, resolveStage, type StageOptions } from './options.js'
import type { WindowCheckpoint, WindowRecord } from './records.js'
import { Stage } from './stage.js'

const DEFAULT_WINDOW_SIZE = 2

const POINTS_PER_CLOCK_READING = 256

class RouteStage extends Stage<Point | PointBatch> {
  readonly [ACCEPTS_BATCHES] = true
  readonly [TARGET]: Target
  private readonly routed: WindowCheckpoint['routed']
  private readonly router: Router
  private readonly validator: PointValidator
  private readonly period: number
  /** The checked coordinates of the present point or batch. */
  private coords: Float64Array = new Float64Array(0)
  private points = 0
  /** Whether the reader wants more records. */
  private hasRoom = true
  /** Set while a batch waits for the reader. */
  private resumeRouting?: () => void

  constructor(options: StageOptions) {
    const { settings, plan } = resolveStage(options)
    const { every } = resolveSchedule(options)
    const { dimensions, confidence, windowSize = DEFAULT_WINDOW_SIZE } = settings
    const routing = plan?.routing ?? routingFor(settings, Array(dimensions).fill(windowSize))
    super(options)
    this[TARGET] = settings
    this.period = every
    this.routed = { routing, confidence, geometry: describeGeometry(settings, routing.sizes) }
    this.router = new Router(settings, routing)
    this.validator = new PointValidator(settings, (coords) => (this.coords = coords))
  }

  override _read(size: number): void {
    this.hasRoom = true
    this.resumeRouting?.()
    super._read(size)
  }

  protected override step(input: Point | PointBatch): void | Promise<void> {
    this.validator.add(input)
    this.validator.flush()
    if (isBatch(input)) return this.routeBatch(input)
    this.route(input, 0)
    if (this.points % POINTS_PER_CLOCK_READING === 0) return giveWay(this.stopped)
  }

  protected override conclude(): void {
    this.send({ type: 'checkpoint', points: this.points, final: true, routed: this.routed })
  }

  /** A batch becomes many records, so it waits for the reader between its points. */
  private async routeBatch(batch: PointBatch): Promise<void> {
    for (let i = 0; i < batchLength(batch); i++) {
      if (!this.hasRoom) await new Promise<void>((resolve) => (this.resumeRouting = resolve))
      this.route(pointAt(batch, i), i)
      if (this.points % POINTS_PER_CLOCK_READING === 0) await giveWay(this.stopped)
    }
  }

  private route(point: Point, index: number): void {
    const { router, coords, routed } = this
    const at = index * router.key.length
    router.locate(coords, at)
    for (let shift = 0; shift < routed.routing.shifts.length; shift++) {
      if (!router.select(shift)) continue
      const offset = router.offset(shift, coords, at).slice()
      this.send({ type: 'point', shift, key: [...router.key], offset, point })
    }
    if (++this.points % this.period === 0) {
      this.send({ type: 'checkpoint', points: this.points, final: false, routed })
    }
  }

  private send(record: WindowRecord): void {
    // `push` may call `_read`, which sets the flag, and still return false.
    this.hasRoom = false
    if (this.push(record)) this.hasRoom = true
  }
}

/**
 * The first stage: gives each point its window at each shift.
 *
 * @example
 * const options = { algorithm: 'strips', metric: 'linf', radius: 50 }
 * await pipeline(source, parse(), routeWindows(options), hashWindows(options),
 *   sampleWindows(options), solveWindows(windowSolver(options), options), sink)
 */
export function routeWindows(options: StageOptions = {}): Transform {
  return new RouteStage(options)
}
