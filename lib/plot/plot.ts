/** The functions of `udc-stream/plot`. They check their arguments, and make a drawing of them. */

import type { Settings } from '../algorithms/settings.js'
import { discSettings } from '../api/assigner.js'
import { PointFeeder } from '../api/feeder.js'
import type { SketchOptions } from '../api/options.js'
import { listPlaces, PLAN_OPTIONS, type Places, type PlanOptions } from '../api/siting/options.js'
import { invalidOption } from '../errors.js'
import { isBatch, type Point, type PointBatch } from '../points.js'
import { checkValues, type OptionChecks } from '../validation.js'
import { MAX_SVG_POINTS, renderSvg } from './cover-chart.js'
import type { Drawing, PlottedEstimate } from './drawing.js'
import { discGeometry, type DiscGeometry } from './geo/polygons.js'
import { plainHeadline } from './headline.js'
import { MAX_MAP_POINTS, renderMap } from './map-page.js'
import { gatherPlaces } from './places.js'
import { PointRanker } from './point-ranker.js'
import { checkTiles, tileSource } from './tiles.js'

interface DiscOptions extends Pick<SketchOptions, 'metric'> {
  /** That of the cover: a number for the plane, or a distance such as `'25km'`. */
  radius: number | string
}

interface OwnOptions {
  /** The title, or the title and then further sentences. By default it describes the cover. */
  headline?: string | string[]
  /** Where the points are from, for the footnote. */
  source?: string
  /** The provider of the street map: a URL with `{z}`, `{x}` and `{y}`, or that of a TileJSON. */
  tiles?: string
  /** The credit that this provider asks for, as plain text. */
  attribution?: string
}

export interface PlotOptions
  extends
    OwnOptions,
    DiscOptions,
    Pick<SketchOptions, 'signal'>,
    Pick<PlanOptions, 'existing' | 'sites' | 'weight' | 'onInvalid'> {}

/** Points or batches, which may come from a stream, or one batch. */
type Points = Iterable<Point | PointBatch> | AsyncIterable<Point | PointBatch> | PointBatch

/** The result of `cover`, or the centres alone. */
type PlottedCover = { centres: Places; estimate?: PlottedEstimate } | Places

const text =
  (option: string) =>
  (value: string | undefined): string | undefined => {
    if (value === undefined || typeof value === 'string') return value
    throw invalidOption(option, 'a string', value)
  }

const PLOT_OPTIONS = {
  headline(value) {
    const lines = value === undefined ? undefined : [value].flat()
    if (!lines || (lines.length > 0 && lines.every((line) => typeof line === 'string')))
      return lines
    throw invalidOption('headline', 'a string, or an array of at least one', value)
  },
  source: text('source'),
  tiles: checkTiles,
  attribution: text('attribution'),
} satisfies OptionChecks<OwnOptions>

/** All options of `cover` and `udcRadius` are accepted, so that one object serves both calls. */
const ACCEPTED = { ...PLOT_OPTIONS, ...PLAN_OPTIONS, discs: true, sphere: true }

/**
 * Returns an interactive map of a cover, as the text of one self-contained HTML file.
 *
 * @example
 * const options = { radius: '25km' }
 * await writeFile('map.html', await plotMap(towns, await cover(towns, options), options))
 */
export async function plotMap(
  points: Points,
  cover: PlottedCover,
  options: PlotOptions,
): Promise<string> {
  const drawing = await draw(points, cover, options, MAX_MAP_POINTS)
  return renderMap(drawing, tileSource(options.tiles, options.attribution))
}

/** Returns a picture of a cover, as the text of an SVG file. */
export async function plotSvg(
  points: Points,
  cover: PlottedCover,
  options: PlotOptions,
): Promise<string> {
  return renderSvg(await draw(points, cover, options, MAX_SVG_POINTS))
}

/** Returns a disc as GeoJSON geometry that contains all of it. It is cut in two at the date line. */
export function discPolygon(centre: Point, options: DiscOptions): DiscGeometry {
  const settings = settingsOf(options)
  const [x, y] = gatherPlaces('centre', [centre], settings).coords
  return discGeometry([x, y], settings)
}

function settingsOf(options: DiscOptions): Settings {
  const settings = discSettings(options, ACCEPTED)
  if (options?.radius === undefined) throw invalidOption('radius', 'that of the cover', undefined)
  if (settings.dimensions !== 2)
    throw invalidOption('dimensions', '2 for a plot', settings.dimensions)
  return settings
}

async function draw(
  points: Points,
  cover: PlottedCover,
  options: PlotOptions,
  limit: number,
): Promise<Drawing> {
  const settings = settingsOf(options)
  const { headline, source } = checkValues(PLOT_OPTIONS, options)
  const { existing, sites, weight, onInvalid } = checkValues(PLAN_OPTIONS, options)
  const inputs = inputsOf(points)
  const isResult = typeof cover === 'object' && cover !== null && 'centres' in cover
  const { centres, estimate = {} } = isResult ? cover : { centres: cover }
  const discs = {
    centres: gatherPlaces('centres', listPlaces('centres', centres), settings),
    existing: existing && gatherPlaces('existing', existing, settings),
  }
  const candidates = Array.isArray(sites)
    ? gatherPlaces('sites', sites, settings).coords
    : undefined

  const { signal } = options
  const ranker = new PointRanker(settings, limit, { weight, onInvalid })
  ranker.rankBy(discs)
  const feeder = new PointFeeder(ranker, { signal })
  for await (const input of inputs) {
    signal?.throwIfAborted()
    await feeder.add(input)
  }
  const facts = { ...discs, shape: settings, sites: candidates, estimate, weight, source }
  const drawing = { ...facts, points: ranker.finish() }
  const atSites = sites !== undefined || estimate.unreachable !== undefined
  return { ...drawing, headline: headline ?? plainHeadline(drawing, atSites) }
}

function inputsOf(points: Points): Exclude<Points, PointBatch> {
  if (isBatch(points)) return [points]
  const isObject = typeof points === 'object' && points !== null
  if (isObject && (Symbol.iterator in points || Symbol.asyncIterator in points)) return points
  const expected = 'an iterable or a stream of points or batches, or one batch'
  throw invalidOption('points', expected, points)
}
