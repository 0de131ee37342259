// Works out how to read columns that have been chosen as the coordinates: whether they are degrees,
// what adjustments they need, and in which order a pair in one cell is written.

import { show } from '../../errors.js'
import { list } from '../fault.js'
import { splitPair } from '../geometry/pairs.js'
import { isProjected, looksProjected } from '../geometry/systems.js'
import { geometryInDegrees, isPair, isPlainGeometry, systemOf } from '../geometry/values.js'
import { readAngle } from '../numbers/angles.js'
import type { Column, ReadSettings } from '../settings.js'
import { findAdjustments } from './adjustments.js'
import { mostPoints, presentValues, samplePoints } from './columns.js'
import type { Choice, SampleColumn } from './columns.js'
import { firstAxisIn, namesGeography, saysDegrees } from './names.js'

type Points = readonly (number[] | undefined)[]

/** Says how to read the given columns, which are in the order x, y, … or hold whole points. */
export function interpret(
  indices: number[],
  columns: readonly SampleColumn[],
  settings: ReadSettings,
): Choice {
  if (settings.dimensions !== 2) return { indices, geographic: false }
  const choice =
    indices.length === 1
      ? interpretWhole(indices[0], columns, settings)
      : interpretAxes(indices, columns, settings)
  // Projected coordinates are sometimes saved as GeoJSON, or under the names of degrees.
  const mayBePlane = choice.geographic && (indices.length === 1 || wantsPlane(settings))
  if (mayBePlane && mostPoints(samplePoints(choice, columns, settings), looksProjected)) {
    return { ...choice, geographic: false, provisional: true }
  }
  return choice
}

/** Whether the points are for a stage that refuses degrees, because its radius has no unit. */
export function wantsPlane({ target }: ReadSettings): boolean {
  return target?.takesLonLat === false
}

/** An angle that no other kind of value would resemble, as the seat `12E` or the road `N7` might. */
export function isClearAngle(value: unknown): boolean {
  return typeof value === 'string' && /[.,°º˚]|\d[\s:-]\d/.test(value) && !!readAngle(value)
}

/** Whether the geometries of a column name a projected reference system. */
export function namesProjectedSystem(column: SampleColumn): boolean {
  return column.values.some((value) => isProjected(systemOf(value)))
}

/** Reads two columns whose names do not say which is which. */
export function interpretUnnamed(
  indices: number[],
  columns: readonly SampleColumn[],
  settings: ReadSettings,
): Choice {
  const choice = interpret(indices, columns, settings)
  if (indices.length !== 2 || !(settings.target?.sphere || choice.geographic)) return choice
  const firstAxis = firstAxisByRange(samplePoints(choice, columns, settings), settings)
  if (firstAxis === 0) return choice
  if (firstAxis === 1) return interpret(indices.toReversed(), columns, settings)
  const [x, y] = indices.map((index) => columns[index].name)
  // A wrong guess shows later as latitudes out of range. If those would be skipped rather than
  // reported, it is worth waiting for more rows.
  const provisional = choice.provisional || settings.onInvalid === 'skip'
  return { ...choice, provisional, warning: orderWarning(x, y) }
}

/** The warning for a guess that `x` is the longitude and `y` the latitude. */
function orderWarning(x: Column, y: Column): string {
  return (
    `nothing says which is the longitude, so ${show(x)} is taken as the longitude and ${show(y)} ` +
    `as the latitude; if it is the other way round, set the options x and y (--x, --y) to ${list([y, x])}`
  )
}

function interpretAxes(
  indices: number[],
  columns: readonly SampleColumn[],
  { target }: ReadSettings,
): Choice {
  const chosen = indices.map((index) => columns[index])
  const geographic =
    saysDegrees(chosen.map(({ name }) => name)) ||
    chosen.every(({ values }) => values.some(isClearAngle))
  if (!geographic && !target?.sphere) return { indices, geographic }
  return { indices, geographic, ...findAdjustments(indices, columns) }
}

function interpretWhole(
  index: number,
  columns: readonly SampleColumn[],
  settings: ReadSettings,
): Choice {
  const indices = [index]
  const values = presentValues(columns[index])
  const pairs = values.filter(isPair)
  if (pairs.length === 0 && settings.yFirst === undefined) {
    const provisional = values.length === 0 || !values.every(isPlainGeometry)
    return { indices, geographic: values.some(geometryInDegrees), provisional }
  }
  const name = String(columns[index].name)
  const named = settings.yFirst === undefined ? firstAxisIn(name) : Number(settings.yFirst)
  const saysLatitude = /lat/i.test(name) && firstAxisIn(name) !== undefined
  const hasHemispheres = pairs.some(startsWithHemisphere)
  const choice = { indices, geographic: saysLatitude || hasHemispheres, provisional: true }
  if (named !== undefined || hasHemispheres) return { ...choice, yFirst: named === 1 }

  // An array follows GeoJSON, which puts the longitude first. People put the latitude first.
  const isArray = pairs.every((pair) => Array.isArray(pair) || String(pair).trim()[0] === '[')
  const points = samplePoints(choice, columns, settings)
  const inRange = mostPoints(points, (a, b) => Math.max(Math.abs(a), Math.abs(b)) <= 180)
  const byText = namesGeography(name) || (!wantsPlane(settings) && pairs.some(hasFineFractions))
  const geographic = !isArray && inRange && byText
  if (!geographic && !settings.target?.sphere) return choice
  const proven = firstAxisByRange(points, settings)
  const yFirst = (proven ?? (isArray || !inRange ? 0 : 1)) === 1
  const [x, y] = [`${name}.${+yFirst}`, `${name}.${+!yFirst}`]
  const warning = proven === undefined && inRange ? orderWarning(x, y) : undefined
  return { ...choice, geographic, yFirst, warning }
}

function startsWithHemisphere(pair: unknown): boolean {
  const [first] = (typeof pair === 'string' && splitPair(pair.trim())) || ['']
  return readAngle(first)?.axis !== undefined
}

/** Whether both numbers of a pair have three decimals or more, as degrees nearly always do. */
export function hasFineFractions(pair: unknown): boolean {
  return /[.,]\d{3}.*[.,]\d{3}|°.*°/s.test(String(pair))
}

/**
 * The axis of the first value, if the ranges show it: only a longitude goes beyond 90. It takes
 * values like that in a tenth of the rows, so that one wrong row does not turn a whole file round.
 */
function firstAxisByRange(points: Points, { separateRecords }: ReadSettings): number | undefined {
  // Judged one by one, some messages of a topic would be turned round and others not.
  if (separateRecords) return undefined
  const present = points.filter((point) => point !== undefined)
  const [first, second] = [0, 1].map((at) => {
    const isLongitude = (point: number[]): boolean =>
      Math.abs(point[at]) > 90 && Math.abs(point[at]) <= 180 && Math.abs(point[1 - at]) <= 90
    return present.filter(isLongitude).length
  })
  if (first > 0 && second === 0) return 0
  const enough = second >= Math.min(2, present.length) && 10 * second >= present.length
  return first === 0 && second > 0 && enough ? 1 : undefined
}
