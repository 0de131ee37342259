/** Gathers points, and then finds the smallest radius at which so many discs cover them. */

import { spaceOf, type Settings } from '../../algorithms/settings.js'
import { smallestRadius } from '../../algorithms/siting/smallest-radius.js'
import { invalidOption, UdcError } from '../../errors.js'
import { batchLength, isBatch, type Point, type PointBatch } from '../../points.js'
import { runTask } from '../../runtime/scheduler.js'
import { checkValues, integerIn, oneOf, type Checked, type OptionChecks } from '../../validation.js'
import { checkNames, type SketchOptions } from '../options.js'
import { CentreShape, isGeographic, type Placement, type Placer } from '../placement.js'
import type { EstimateOptions } from '../sketch.js'
import { SITE_OPTIONS, type SiteOptions } from './options.js'
import { sitingSettings } from './settings.js'
import { TableBuilder, tableOf } from './table-builder.js'

interface OwnOptions extends SiteOptions {
  /** How many discs there are. */
  discs: number
  /**
   * Whether the points are longitude and latitude on the Earth, so that the radius is in metres. By
   * default that is so if the first point says so, and no `metric` is given.
   */
  sphere?: boolean
}

export interface RadiusOptions
  extends OwnOptions, Pick<SketchOptions, 'metric' | 'effort' | 'signal'> {
  /** Past this size, points that are close together are merged. Default 256 MiB. */
  maxBytes?: number | string
}

const RADIUS_OPTIONS = {
  discs: (value) => integerIn('discs', value ?? NaN, 1, 2 ** 31 - 1)!,
  sphere: (value) => oneOf('sphere', value, [true, false]),
  ...SITE_OPTIONS,
} satisfies OptionChecks<OwnOptions>

/** Why an option of a cover has no meaning here. */
const NOT_FOR_RADIUS: Record<string, string> = {
  radius: 'the radius is the answer',
  maxDiscs: 'the option discs (--discs) gives their number',
  coverage: 'every point is covered',
  minWeight: 'every point is covered',
  weight: 'every point is covered, whatever it weighs',
}

/** In the plane a radius limits the size of coordinates. This one allows any whose square is finite. */
const ANY_RADIUS = 1e130

export class RadiusBuilder implements Placer {
  /** Until the first point has said what it is, these are the settings for the plane. */
  settings: Settings
  readonly shape = new CentreShape()
  readonly own: Checked<typeof RADIUS_OPTIONS>
  private demand?: TableBuilder

  constructor(
    private readonly options: RadiusOptions,
    own?: object,
  ) {
    checkNames(
      options,
      { ...NOT_FOR_RADIUS, ...RADIUS_OPTIONS, ...own },
      Object.keys(RADIUS_OPTIONS),
    )
    for (const [option, reason] of Object.entries(NOT_FOR_RADIUS)) {
      if (Reflect.get(options, option) === undefined) continue
      const message = `${option} has no meaning for the smallest radius, because ${reason}`
      throw new UdcError('UDC_INVALID_OPTION', message, { option })
    }
    if (options.discs === undefined) throw invalidOption('discs', 'the number of discs', undefined)
    this.own = checkValues(RADIUS_OPTIONS, options)
    if (this.own.sphere && (options.metric ?? 'l2') !== 'l2') {
      throw invalidOption('metric', "'l2' on the sphere", options.metric)
    }
    const settings = sitingSettings(options, { ...NOT_FOR_RADIUS, ...RADIUS_OPTIONS, ...own })
    this.settings = {
      ...settings,
      radius: ANY_RADIUS,
      sphere: this.own.sphere ?? false,
      takesLonLat: true,
    }
  }

  get records(): number {
    return this.demand?.records ?? 0
  }

  add(input: Point | PointBatch): void {
    if (isBatch(input) && batchLength(input) === 0) return
    if (this.records === 0) this.demand = this.start(input)
    try {
      this.demand!.add(input)
    } catch (error) {
      throw error instanceof UdcError ? withAdviceForRadius(error) : error
    }
    this.shape.learn(input, this.settings.sphere)
  }

  async solve(options: EstimateOptions = {}): Promise<Placement> {
    const { signal = this.options.signal, executor } = options
    const { discs, sites, existing = [] } = this.own
    const demand = await runTask((this.demand ?? this.start([])).table.distinct(), signal)
    const { settings } = this
    const { sphere, metric, effort } = settings
    const request = {
      demand,
      sites: sites === 'points' ? demand : sites && tableOf('sites', sites, settings, demand.space),
      existing: tableOf('existing', existing, settings, demand.space).coords,
    }
    if (demand.size > 0 && request.sites?.size === 0 && request.existing.length === 0) {
      const message = 'there are no sites and no existing centres, so no radius covers the points'
      throw new UdcError('UDC_NO_POINTS', message, { option: 'sites' })
    }
    const context = { effort, signal, executor }
    const { centres, columns, lower, radius } = await smallestRadius(
      { ...request, discs, sphere, metric },
      context,
    )
    const bracket = { estimate: radius, lower, upper: radius, confidence: 1, complete: true }
    return {
      centres,
      columns,
      estimate: { ...bracket, bytes: demand.bytes, algorithm: 'adaptive' },
    }
  }

  private start(first: Point | PointBatch): TableBuilder {
    const sphere =
      this.own.sphere ?? (this.options.metric === undefined && isGeographic(first, false))
    const settings = (this.settings = { ...this.settings, sphere })
    const options = { keepsColumns: this.own.sites === 'points', maxBytes: settings.maxBytes }
    return new TableBuilder(settings, spaceOf({ ...settings, radius: 1 }), options)
  }
}

/** The usual advice for coordinates that are no degrees is about a radius, and here there is none. */
function withAdviceForRadius(error: UdcError): UdcError {
  const advice = "set the option metric (--metric) to 'l2'"
  return new UdcError(
    error.code,
    error.message.replace('give the radius as a bare number', advice),
    { ...error },
  )
}
