/** The options that divide the points into groups, and how they become settings. */

import { algorithmFor } from '../../algorithms/registry.js'
import type { Settings } from '../../algorithms/settings.js'
import { invalidOption, UdcError } from '../../errors.js'
import { checkValues, oneOf, type OptionChecks } from '../../validation.js'
import { tune } from '../identity.js'
import { resolveSettings, type SketchOptions } from '../options.js'
import { greatestCommonDivisor, type PeriodSettings } from '../time/periods.js'
import { TIME_FORMATS, type TimeFormat } from '../time/time-reader.js'
import { DAY_MS, TimeZone } from '../time/zone.js'
import { formatDuration, parseBytes, parseDuration } from '../units.js'

type Radius = number | string
/** Such as `'500ms'`, `'30s'`, `'5m'`, `'1h'`, `'1d'` or `'2w'`, or a number of milliseconds. */
type Duration = number | string

export interface GroupOptions {
  /** A field or column: there is one estimate for each of its values. */
  by?: string | number
  /** The field or column with the event time: there is one estimate for each `period`. */
  time?: string | number
  /** The length of a period, such as `'1h'`. Periods are aligned to the epoch. */
  period?: Duration
  /** How far apart periods start, if they overlap. Default: `period`. */
  slide?: Duration
  /** How long after its end a period takes late points. A stream then emits it and frees it. */
  grace?: Duration
  /** How long after its end a sketch keeps a period, measured by the latest time. Default: for ever. */
  retain?: Duration
  /** How times are written, where that is in doubt. */
  timeFormat?: TimeFormat
  /** The zone of days, and of times that name none, such as `'Europe/Paris'`. Default `'UTC'`. */
  timeZone?: string
  /** Whether a time that cannot be read is an error, which is the default, or counts as missing. */
  onInvalid?: 'error' | 'skip'
  /** The cap on the state of all groups together. Default 1 GiB. */
  maxTotalBytes?: number | string
}

/** The options of a sketch or a stage, together with those that make groups. */
export type GroupedOptions<Options = SketchOptions> = Omit<Options, 'radius'> &
  GroupOptions & {
    /** As for any sketch, or a list of radii: there is one estimate for each. */
    radius?: Radius | readonly Radius[]
  }

const MAX_RADII_IN_LIST = 100
/** Each estimate of a sliding period merges its slices, and each slice is in as many periods. */
const MAX_SLICES_PER_PERIOD = 10_000
/** About a thousand years. */
const MAX_DURATION_MS = 365_000 * DAY_MS

export const GROUP_OPTIONS = {
  by: (value) => checkField('by', value),
  time: (value) => checkField('time', value),
  period: (value) => checkDuration('period', value, 1),
  slide: (value) => checkDuration('slide', value, 1),
  grace: (value) => checkDuration('grace', value, 0),
  retain: (value) => checkDuration('retain', value, 0),
  timeFormat: (value) => oneOf('timeFormat', value, TIME_FORMATS),
  timeZone: (value = 'UTC') => checkZone(value),
  onInvalid: (value) => oneOf('onInvalid', value, ['error', 'skip'] as const),
  maxTotalBytes: (value = 2 ** 30) => checkTotalBytes(value),
} satisfies OptionChecks<GroupOptions>

const NEED_TIME = ['period', 'slide', 'grace', 'retain', 'timeFormat', 'timeZone'] as const

/** The checked options of a grouped sketch. They are plain data, so that a thread can take them. */
export interface GroupSettings extends Pick<
  GroupOptions,
  'by' | 'time' | 'timeFormat' | 'onInvalid'
> {
  /** The settings for each radius, with the algorithm's own options filled in. */
  radii: Settings[]
  /** The radii as they were given, if they were a list. */
  radiusList?: Radius[]
  periods?: PeriodSettings
  /** In milliseconds. */
  grace?: number
  retain?: number
  maxTotalBytes: number
  /** The options that shape the state, each in one spelling. */
  identity: object
}

/** Whether these options, or those of a snapshot, ask for groups. */
export function asksForGroups(options: GroupedOptions): boolean {
  const names = ['by', 'time', ...NEED_TIME] as const
  return Array.isArray(options.radius) || names.some((name) => options[name] !== undefined)
}

/** Checks the options of a grouped sketch. `own` is the table of the caller's own options. */
export function resolveGroups(options: GroupedOptions, own?: object): GroupSettings {
  const radiusList = Array.isArray(options.radius) ? [...options.radius] : undefined
  const tuned = resolveRadii(options, own).map((settings) => tune(algorithmFor(settings), settings))
  const checked = checkValues(GROUP_OPTIONS, options)
  const { by, time, grace, retain, timeFormat, onInvalid, maxTotalBytes } = checked
  const periods = resolvePeriods(options, checked)
  if (grace !== undefined && retain !== undefined && retain < grace) {
    throw invalidOption('retain', `at least as long as grace`, options.retain)
  }
  // In UTC every day has 24 hours. Elsewhere '1d' and '24h' are different periods.
  const inDays = periods?.calendar || periods?.timeZone === 'UTC'
  const spell = (ms?: number): string | undefined =>
    ms === undefined ? undefined : formatDuration(ms, inDays)
  const identity = {
    ...tuned[0].identity,
    ...(radiusList && { radius: tuned.map(({ identity }) => identity.radius) }),
    by,
    time,
    period: spell(periods?.period),
    slide: spell(periods?.slide),
    timeZone: periods?.timeZone,
    grace: spell(grace),
    retain: spell(retain),
  }
  const radii = tuned.map(({ settings }) => settings)
  const reading = { by, time, timeFormat, onInvalid }
  return { ...reading, radii, radiusList, periods, grace, retain, maxTotalBytes, identity }
}

/** The settings for each radius that the options give. */
export function resolveRadii(options: GroupedOptions, own?: object): Settings[] {
  const given = options.radius
  const list = Array.isArray(given) ? given : [given]
  const hasGaps = Array.isArray(given) && given.includes(undefined)
  if (list.length === 0 || list.length > MAX_RADII_IN_LIST || hasGaps) {
    throw invalidOption('radius', `a list of 1 to ${MAX_RADII_IN_LIST} radii`, given)
  }
  const radii = list.map((radius) =>
    resolveSettings({ ...options, radius }, { ...own, ...GROUP_OPTIONS }),
  )
  if (radii.some(({ sphere }) => sphere !== radii[0].sphere)) {
    throw invalidOption('radius', 'a list in which every radius has a unit, or none has', given)
  }
  if (new Set(radii.map(({ radius }) => radius)).size < radii.length) {
    throw invalidOption('radius', 'a list of different radii', given)
  }
  return radii
}

/** The smallest radius allows the smallest range of coordinates, so points are checked against it. */
export function smallestOf(radii: readonly Settings[]): Settings {
  return radii.reduce((least, other) => (other.radius < least.radius ? other : least))
}

function resolvePeriods(
  options: GroupOptions,
  checked: { period?: number; slide?: number; timeZone: string },
): PeriodSettings | undefined {
  if (options.time === undefined) {
    const option = NEED_TIME.find((name) => options[name] !== undefined)
    if (!option) return undefined
    const message = `${option} needs the option time (--time), which names the field with the time`
    throw new UdcError('UDC_INVALID_OPTION', message, { option, value: options[option] })
  }
  const { period, timeZone } = checked
  if (period === undefined) {
    const message = "time needs the option period (--period), which is a length such as '1h'"
    throw new UdcError('UDC_INVALID_OPTION', message, { option: 'time', value: options.time })
  }
  const { slide = period } = checked
  if (slide > period) throw invalidOption('slide', 'at most as long as the period', options.slide)
  if (period / greatestCommonDivisor(period, slide) > MAX_SLICES_PER_PERIOD) {
    const expected = `a length that cuts the period into at most ${MAX_SLICES_PER_PERIOD} equal slices`
    throw invalidOption('slide', expected, options.slide)
  }
  const isDays = (given: Duration | undefined, ms: number): boolean =>
    ms % DAY_MS === 0 && /[\d.\s][dw][a-z]*\s*$/i.test(String(given))
  const calendar = isDays(options.period, period) && isDays(options.slide ?? options.period, slide)
  return { period, slide, calendar, timeZone }
}

function checkField(option: string, value: string | number | undefined): typeof value {
  const isIndex = Number.isInteger(value) && Number(value) >= 0
  if (value === undefined || isIndex || (typeof value === 'string' && value !== '')) return value
  throw invalidOption(option, 'the name of a field or column, or an index from 0', value)
}

function checkDuration(
  option: string,
  value: Duration | undefined,
  least: number,
): number | undefined {
  if (value === undefined) return value
  const ms = typeof value === 'string' ? parseDuration(value) : value
  if (Number.isInteger(ms) && ms >= least && ms <= MAX_DURATION_MS) return ms
  const expected = `a${least > 0 ? ' positive' : ''} length of time in ms, s, m, h, d or w, such as '5m'`
  throw invalidOption(option, expected, value)
}

function checkTotalBytes(value: number | string): number {
  const bytes = typeof value === 'string' ? parseBytes(value) : value
  if (Number.isInteger(bytes) && bytes >= 2 ** 10 && bytes <= 2 ** 36) return bytes
  throw invalidOption('maxTotalBytes', "a size from 1 KiB to 64 GiB, such as '512MiB'", value)
}

function checkZone(name: string): string {
  try {
    if (typeof name === 'string') return new TimeZone(name).name
  } catch {
    // Refused below, like any other value that is not the name of a zone.
  }
  throw invalidOption('timeZone', "a zone such as 'Europe/Paris', 'UTC' or '+05:30'", name)
}
