/**
 * A chart of the brackets of groups: against time if there are periods, else against the radius if
 * there is a list of radii, and else one bar for each key.
 */

import type { GroupLabel } from '../api/groups/label.js'
import type { GroupSettings } from '../api/groups/options.js'
import { TimeZone } from '../api/time/zone.js'
import type { Bracket } from '../bracket.js'
import { countAxis, logAxis, timeAxis, type Axis } from './axes.js'
import { formatInteger } from './format.js'
import { INK, PANEL_WIDTH, render, round, text } from './svg.js'

type Result = GroupLabel & Bracket

export interface Words {
  /** Such as "The smallest cover at radius 1 km". */
  title: string
  /** The names of the inputs. */
  source: string
}

const HEIGHT = 480
/** Okabe and Ito's colours, which readers with any kind of colour blindness can tell apart. */
const COLOURS = ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9', '#000000']
const MAX_BARS = 30
const MAX_NAME_LENGTH = 24
/** With more estimates than this in a series, their error bars would hide its line. */
const MAX_ERROR_BARS = 120
const LEGEND_ROW = 18

/** Returns the chart as SVG. */
export function plotGroups(
  results: readonly Result[],
  settings: GroupSettings,
  words: Words,
): string {
  const { periods, radiusList } = settings
  if (!periods && !radiusList) return plotKeys(results, words)
  const nameOf = ({ key, radius }: Result): string =>
    [key === '' ? '""' : key, periods && radius].filter((part) => part !== undefined).join(', ')
  const all = seriesOf(results, nameOf)
  const series = all.slice(0, COLOURS.length)
  const shown = series.flatMap(([, members]) => members)
  const [x, y, xOf] = periods ? axesOfTime(shown, periods.timeZone) : axesOfRadii(shown, settings)
  // Two periods that follow each other are one slide apart, or an hour more when the clocks change.
  const maxStep = periods ? 1.5 * periods.slide : Infinity
  const lines = series.map(([, members], k) => {
    const sorted = members.toSorted((a, b) => xOf(a) - xOf(b))
    const runs: Result[][] = []
    sorted.forEach((result, i) => {
      if (i === 0 || xOf(result) - xOf(sorted[i - 1]) > maxStep) runs.push([])
      runs.at(-1)!.push(result)
    })
    const withBars = members.length <= MAX_ERROR_BARS
    return runs
      .map((run) => drawRun(run, (result) => x.at(xOf(result)), y, COLOURS[k], withBars))
      .join('\n')
  })
  const against = periods ? `the start of the period (${periods.timeZone})` : 'the radius'
  return render({
    title: words.title,
    subtitle: `The band is the bracket and the line is the best estimate, against ${against}.`,
    footnote: words.source + describeCut(series.length, all.length, 'series'),
    height: HEIGHT,
    xTicks: x.ticks,
    yTicks: y.ticks,
    body: [...lines, drawLegend(series.map(([name]) => name))].join('\n'),
  })
}

type Axes = [x: Axis, y: Axis, xOf: (result: Result) => number]

function axesOfTime(results: readonly Result[], timeZone: string): Axes {
  const xOf = ({ start }: Result): number => Date.parse(start!)
  const x = timeAxis(results.map(xOf), new TimeZone(timeZone), PANEL_WIDTH)
  return [x, countAxis(greatestUpper(results), HEIGHT), xOf]
}

/** The count falls as a power of the radius, so both axes are logarithmic. */
function axesOfRadii(results: readonly Result[], { radiusList, radii }: GroupSettings): Axes {
  const lengths = radii.map(({ radius }) => radius)
  const x = logAxis(Math.min(...lengths), Math.max(...lengths), 0, PANEL_WIDTH)
  x.ticks = lengths.map((length, k) => ({ at: x.at(length), label: String(radiusList![k]) }))
  const least = results.reduce((low, { lower }) => Math.min(low, lower), Infinity)
  const most = Math.max(1, greatestUpper(results))
  const y = logAxis(Math.max(1, Math.min(least, most)), most, HEIGHT, 0)
  return [x, y, ({ radius }) => lengths[radiusList!.indexOf(radius!)]]
}

function plotKeys(results: readonly Result[], { title, source }: Words): string {
  const shown = results.toSorted((a, b) => b.estimate - a.estimate).slice(0, MAX_BARS)
  const y = countAxis(greatestUpper(shown), HEIGHT, 1.3)
  const step = PANEL_WIDTH / Math.max(shown.length, 4)
  const bars = shown.map((result, k) => {
    const [middle, top] = [round((k + 0.5) * step), y.at(result.estimate)]
    const above = y.at(result.upper) - 8
    return [
      `<rect x="${round(middle - 0.35 * step)}" y="${top}" width="${round(0.7 * step)}" height="${round(HEIGHT - top)}" fill="${COLOURS[0]}" fill-opacity="0.35"/>`,
      drawErrorBar(middle, result, y, INK),
      text(
        middle + 4,
        above,
        shorten(result.key || '""'),
        `fill="${INK}" transform="rotate(-90 ${round(middle + 4)} ${round(above)})"`,
      ),
    ].join('')
  })
  return render({
    title,
    subtitle: 'Each bar is the best estimate for one key, and its error bar is the bracket.',
    footnote: source + describeCut(shown.length, results.length, 'keys'),
    height: HEIGHT,
    xTicks: [],
    yTicks: y.ticks,
    body: bars.join('\n'),
  })
}

/** The results under each name, with the names whose estimates add up to most first. */
function seriesOf(
  results: readonly Result[],
  nameOf: (result: Result) => string,
): [string, Result[]][] {
  const series = new Map<string, { members: Result[]; sum: number }>()
  for (const result of results) {
    const name = nameOf(result)
    const entry = series.get(name) ?? { members: [], sum: 0 }
    entry.members.push(result)
    entry.sum += result.estimate
    series.set(name, entry)
  }
  return [...series]
    .sort(([, a], [, b]) => b.sum - a.sum)
    .map(([name, { members }]) => [name, members])
}

/** Draws estimates that follow each other without a gap. */
function drawRun(
  run: Result[],
  xOf: (result: Result) => number,
  y: Axis,
  colour: string,
  withBars: boolean,
): string {
  const line = (field: keyof Bracket): string[] =>
    run.map((result) => `${xOf(result)},${y.at(result[field])}`)
  const band = [...line('upper'), ...line('lower').reverse()]
  const marked = withBars || run.length === 1 ? run : []
  return [
    `<polygon points="${band.join(' ')}" fill="${colour}" fill-opacity="0.18"/>`,
    `<polyline points="${line('estimate').join(' ')}" fill="none" stroke="${colour}" stroke-width="2"/>`,
    ...marked.map((result) => drawErrorBar(xOf(result), result, y, colour)),
  ].join('')
}

function drawErrorBar(x: number, { lower, upper }: Bracket, y: Axis, colour: string): string {
  return `<path d="M${round(x - 4)} ${y.at(upper)}h8m-4 0V${y.at(lower)}m-4 0h8" fill="none" stroke="${colour}" stroke-width="2"/>`
}

function drawLegend(names: string[]): string {
  if (names.every((name) => name === '')) return ''
  const labels = names.map(shorten)
  const width = 44 + 7.5 * Math.max(...labels.map(({ length }) => length))
  const left = PANEL_WIDTH - width - 8
  const rows = labels.map((label, k) => {
    const y = 22 + k * LEGEND_ROW
    return `<path d="M${left + 8} ${y}h20" stroke="${COLOURS[k]}" stroke-width="3"/>${text(left + 36, y + 4, label, `fill="${INK}"`)}`
  })
  return `<rect x="${left}" y="8" width="${width}" height="${10 + labels.length * LEGEND_ROW}" fill="#fff" fill-opacity="0.8"/>${rows.join('')}`
}

function describeCut(shown: number, all: number, what: string): string {
  return shown < all ? `; the ${shown} largest of ${formatInteger(all)} ${what}` : ''
}

function greatestUpper(results: readonly Result[]): number {
  return results.reduce((most, { upper }) => Math.max(most, upper), 0)
}

function shorten(name: string): string {
  return name.length > MAX_NAME_LENGTH ? `${name.slice(0, MAX_NAME_LENGTH - 1)}…` : name
}
