/** Gathers weighted points, and then plans discs for them under the limits that the options set. */

import { bestGuess } from '../../algorithms/adaptive/solve/tuning.js'
import { spaceOf, type Settings } from '../../algorithms/settings.js'
import type { PlaceTable } from '../../algorithms/siting/place-table.js'
import { solvePlan } from '../../algorithms/siting/plan.js'
import { Sum } from '../../collections/sum.js'
import { UdcError } from '../../errors.js'
import { DiscIndex } from '../../geometry/disc-index.js'
import { withLeadingColumn, type Point, type PointBatch } from '../../points.js'
import { runTask } from '../../runtime/scheduler.js'
import { checkValues, type Checked } from '../../validation.js'
import type { SketchOptions } from '../options.js'
import { CentreShape, type CoverEstimate, type Placement, type Placer } from '../placement.js'
import type { EstimateOptions } from '../sketch.js'
import { PLAN_OPTIONS, weightFor, type PlanOptions } from './options.js'
import { sitingSettings } from './settings.js'
import { TableBuilder, tableOf } from './table-builder.js'
import { WeightReader } from './weights.js'

/** In radii. Wider cells would cost much of what a disc covers. */
const MAX_CELL_WIDTH = 1 / 8

export class PlanBuilder implements Placer {
  /** With the weight's column, so that a reader learns to keep it. */
  readonly settings: Settings & Pick<PlanOptions, 'weight'>
  readonly shape = new CentreShape()
  readonly plan: Checked<typeof PLAN_OPTIONS>
  private readonly demand: TableBuilder
  private readonly sites?: PlaceTable
  private readonly existing?: DiscIndex
  private readonly weights: WeightReader
  /** The weights of the input that is being added. */
  private incoming?: number[]
  private readonly total = new Sum()
  private readonly coveredAlready = new Sum()
  private invalid = 0

  /** `own` is the table of the caller's own options. */
  constructor(
    private readonly options: SketchOptions & PlanOptions,
    own?: object,
  ) {
    const settings = sitingSettings(options, { ...PLAN_OPTIONS, ...own })
    const { sites, existing, weight } = (this.plan = checkValues(PLAN_OPTIONS, options))
    const space = spaceOf(settings)
    this.settings = { ...settings, weight }
    this.weights = new WeightReader(this.plan)
    if (Array.isArray(sites)) this.sites = tableOf('sites', sites, settings, space)
    if (existing)
      this.existing = new DiscIndex(tableOf('existing', existing, settings, space).coords, settings)
    this.demand = new TableBuilder(settings, space, {
      keepsColumns: sites === 'points',
      maxBytes: settings.maxBytes,
      weigh: (coords, at, k) => this.weigh(coords, at, k),
    })
  }

  get records(): number {
    return this.demand.records
  }

  add(input: Point | PointBatch): void {
    this.incoming = this.weights.read(input, this.records)
    this.demand.add(input)
    if (this.records > 0) this.shape.learn(input, this.settings.sphere)
    if (this.demand.table.cellWidth <= MAX_CELL_WIDTH) return
    const value = this.settings.maxBytes
    const message =
      `after ${this.records} points the plan needs more than maxBytes (${value}), even with ` +
      'crowded points merged. Raise maxBytes or the radius'
    throw new UdcError('UDC_STATE_TOO_LARGE', message, { option: 'maxBytes', value })
  }

  async solve(options: EstimateOptions = {}): Promise<Placement> {
    const { signal = this.options.signal, executor } = options
    const [total, coveredAlready] = [this.total.value, this.coveredAlready.value]
    const { maxDiscs, minWeight = 0, coverage, sites, onInvalid, weight } = this.plan
    const { effort } = this.settings
    const demand = (this.demand.table = await runTask(this.demand.table.distinct(), signal))
    const share = coverage === 1 ? undefined : coverage
    const enough = share === undefined ? Infinity : weightFor(share, total) - coveredAlready
    const goal = { maxDiscs: maxDiscs ?? Infinity, minWeight, enough }
    const request = { demand, goal, sites: sites === 'points' ? demand : this.sites }
    const plan = await solvePlan(request, { effort, signal, executor })

    const { lower, gains, unreachable } = plan
    const upper = gains.length
    // The parts were summed in another order than the total, so rounding must not set them apart.
    const covered = plan.complete ? total : Math.min(total, coveredAlready + plan.covered)
    const coveredAtMost = Math.min(total, Math.max(covered, coveredAlready + plan.coveredAtMost))
    const estimate: CoverEstimate = {
      estimate: Math.round(bestGuess(lower, upper)),
      lower,
      upper,
      confidence: 1,
      complete: true,
      ...(effort === 'exact' && { open: Number(plan.open) }),
      bytes: demand.bytes,
      algorithm: 'adaptive',
      covered,
      total,
      ...(maxDiscs !== undefined && { coveredAtMost }),
      ...(sites && { unreachable: unreachable.weight }),
      ...(onInvalid === 'skip' && weight !== undefined && { invalid: this.invalid }),
    }
    const columns = withLeadingColumn('weight', gains, plan.columns)
    // With a limit on the discs and no share to reach, any plan does what was asked.
    const isLimited = coverage === undefined && (maxDiscs !== undefined || minWeight > 0)
    const fallsShort = !isLimited && !plan.complete && plan.covered < enough
    const merged = demand.cellWidth > 0
    return {
      centres: plan.centres,
      estimate,
      columns,
      unreachable: unreachable.coords,
      fallsShort,
      merged,
    }
  }

  /** A point that an existing centre covers needs no disc, but a centre may still go there. */
  private weigh(coords: Float64Array, at: number, k: number): number {
    const weight = this.incoming ? this.incoming[k] : 1
    if (Number.isNaN(weight)) {
      this.invalid++
      return NaN
    }
    this.total.add(weight)
    if (!this.existing || this.existing.find(coords, at) < 0) return weight
    this.coveredAlready.add(weight)
    return 0
  }
}
