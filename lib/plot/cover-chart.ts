/** A picture of a cover as SVG: the points as dots and the discs around them, on the land if any. */

import { COLOURS } from './colours.js'
import { allCentres, splitPoints, unusedSites, type Drawing } from './drawing.js'
import { formatCount } from './format.js'
import { landAround } from './geo/land-detail.js'
import { copiesOf, projectLand, traceLines, type MapLine } from './geo/land.js'
import { concatenate, pairs, type Pair } from './geo/shapes.js'
import { GridSampler } from './grid-sampler.js'
import { PANEL_WIDTH, render, round, text } from './svg.js'
import { viewOf, type Outline, type View } from './view.js'

/** A point takes about 15 bytes of SVG, so this many take a little over 1 MB. */
export const MAX_SVG_POINTS = 80_000
const MAX_SITES = 10_000
/** These two limits keep the file to a few megabytes. Beyond them the discs are thinned. */
const MAX_DISCS = 70_000
const MAX_DISC_BYTES = 2.5e6
/** The dots are spread over several paths, because XML parsers limit the length of an attribute. */
const DOTS_PER_PATH = 5000
/** In pixels: the height of a row of the legend, and about the width of one of its characters. */
const LEGEND_ROW = 18
const LEGEND_CHARACTER = 6.6

export function renderSvg(drawing: Drawing): string {
  const { shape, centres, existing, points, headline } = drawing
  const { covered, uncovered } = splitPoints(drawing)
  const sites = unusedSites(drawing, MAX_SITES)
  const view = viewOf(concatenate(allCentres(drawing), uncovered.coords), shape)
  const placed = drawDiscs(centres.coords, view, COLOURS.disc)
  const old = existing && drawDiscs(existing.coords, view, COLOURS.existing, true)
  // Dots shrink once there are more than 400, and stay small beside a disc, but always visible.
  const sparseness = Math.min(1, 20 / Math.sqrt(points.ranks.length))
  const dot = Math.max(0.7, Math.min(view.radius / 3, 0.6 + 3.4 * sparseness))
  const remarks = [
    drawing.source,
    view.remark,
    shape.sphere && 'land from Natural Earth',
    points.cellSize > 0 && `thinned to ${formatCount(points.ranks.length, 'point')}`,
    points.weightless > 0 && `${formatCount(points.weightless, 'point')} of no weight left out`,
    placed.thinnedTo && `thinned to ${formatCount(placed.thinnedTo, 'disc')}`,
    old?.thinnedTo && `thinned to ${formatCount(old.thinnedTo, 'existing disc')}`,
    sites.count > MAX_SITES && `thinned to ${formatCount(sites.coords.length / 2, 'site')}`,
  ]
  const legend = drawLegend([
    [COLOURS.existing, (existing?.coords.length ?? 0) / 2, 'existing disc'],
    [COLOURS.site, sites.count, 'unused site'],
    [COLOURS.uncovered, uncovered.count, 'uncovered point'],
  ])
  return render({
    ...view,
    title: headline[0],
    subtitle: headline.slice(1).join(' '),
    footnote: remarks.filter(Boolean).join('; '),
    background: drawLand(view),
    body: [
      old?.svg,
      placed.svg,
      drawDots(covered.coords, view, COLOURS.covered, dot),
      drawDots(sites.coords, view, COLOURS.site, dot + 2, 'square'),
      drawDots(uncovered.coords, view, COLOURS.uncovered, dot + 1),
      view.overlay,
      legend,
    ]
      .filter(Boolean)
      .join('\n'),
  })
}

/** Small discs need a second decimal, or rounding would visibly move dots out of them on zooming. */
function digitsFor(view: View): number {
  return view.radius > 3 ? 1 : 2
}

function drawDiscs(
  centres: Float64Array,
  view: View,
  colour: string,
  dashed = false,
): { svg: string; thinnedTo?: number } {
  const width = round(Math.min(1, Math.max(0.1, view.radius / 8)), 2)
  const dashes = dashed ? ` stroke-dasharray="${4 * width}"` : ''
  const style = `fill="${colour}" fill-opacity="0.14" stroke="${colour}" stroke-opacity="0.7" stroke-width="${width}"${dashes}`
  let shown = centres
  // Each attempt that takes too many bytes is followed by one with at most half as many discs.
  for (let limit = MAX_DISCS; ; limit = Math.floor(shown.length / 4)) {
    if (shown.length > 2 * limit) {
      shown = new GridSampler(limit).addAll(shown).sample().coords
    }
    const outlines = drawOutlines(shown, view)
    if (outlines === undefined) continue
    const thinnedTo = shown === centres ? undefined : shown.length / 2
    return { svg: `<g ${style}>\n${outlines}</g>`, thinnedTo }
  }
}

/** Returns undefined if the discs take too many bytes. */
function drawOutlines(centres: Float64Array, view: View): string | undefined {
  let svg = ''
  for (const centre of pairs(centres)) {
    for (const outline of view.outlines(centre)) svg += drawOutline(outline, digitsFor(view))
    if (svg.length > MAX_DISC_BYTES) return undefined
  }
  return svg
}

function drawOutline(outline: Outline, digits: number): string {
  if ('ring' in outline) {
    const path = (line: Pair[]): string => `M${relativeMoves(line, digits).join('l')}`
    const { ring, rims } = outline
    if (!rims) return `<path d="${path(ring)}z"/>\n`
    return `<path d="${path(ring)}" stroke="none"/><path d="${rims.map(path).join('')}" fill="none"/>\n`
  }
  const [cx, cy] = outline.centre.map((value) => round(value, digits))
  const [rx, ry] = outline.radii.map((value) => Math.max(0.01, round(value, 2)))
  if (rx === ry) return `<circle cx="${cx}" cy="${cy}" r="${rx}"/>\n`
  return `<ellipse cx="${cx}" cy="${cy}" rx="${rx}" ry="${ry}"/>\n`
}

/** Each dot is a line of no length with shaped ends, which is the shortest way to write one. */
function drawDots(
  coords: Float64Array,
  view: View,
  colour: string,
  width: number,
  shape: 'round' | 'square' = 'round',
): string {
  if (coords.length === 0) return ''
  let svg = `<g fill="none" stroke="${colour}" stroke-linecap="${shape}" stroke-width="${round(width, 2)}">\n`
  for (let at = 0; at < coords.length; at += 2 * DOTS_PER_PATH) {
    const dots = [...pairs(coords.subarray(at, at + 2 * DOTS_PER_PATH))]
    const positions = dots.map((dot) => view.project(dot))
    svg += `<path d="M${relativeMoves(positions, digitsFor(view)).join('h0m')}h0"/>\n`
  }
  return `${svg}</g>`
}

function drawLand(view: View): string | undefined {
  const { focus, projection } = view
  if (!focus) return undefined
  const { coasts, borders } = projectLand(landAround(focus), projection.geo!)
  const path = (lines: MapLine[]): string =>
    [...traceLines(lines, copiesOf(view, projection.period))]
      .map((pixels) => `M${relativeMoves([...pairs(pixels)], 1).join('l')}`)
      .join('')
  // The land is filled over its own outline, which hides where it was cut at the date line.
  return [
    `<rect width="100%" height="100%" fill="${COLOURS.sea}"/>`,
    `<path d="${path(coasts)}" fill="${COLOURS.land}" fill-rule="evenodd" stroke="${COLOURS.coast}" stroke-linejoin="round" paint-order="stroke"/>`,
    `<path d="${path(borders)}" fill="none" stroke="${COLOURS.border}" stroke-width="0.6"/>`,
  ].join('\n')
}

/** Names the colours that need explaining, in the top right corner. */
function drawLegend(kinds: [colour: string, count: number, noun: string][]): string {
  const rows = kinds
    .filter(([, count]) => count > 0)
    .map(([colour, count, noun]) => [colour, formatCount(count, noun)])
  if (rows.length === 0) return ''
  const width = 36 + LEGEND_CHARACTER * Math.max(...rows.map(([, label]) => label.length))
  return [
    `<g transform="translate(${round(PANEL_WIDTH - width - 10)} 10)">`,
    `<rect width="${round(width)}" height="${LEGEND_ROW * rows.length + 10}" rx="4" fill="#fff" fill-opacity="0.85"/>`,
    ...rows.map(
      ([colour, label], row) =>
        `<rect x="10" y="${LEGEND_ROW * row + 9}" width="10" height="10" fill="${colour}"/>` +
        text(26, LEGEND_ROW * row + 18, label),
    ),
    '</g>',
  ].join('\n')
}

/**
 * Writes positions as the relative moves of an SVG path. Each position is rounded before the
 * difference is taken, so that rounding errors do not add up.
 */
function relativeMoves(positions: Pair[], digits: number): string[] {
  let [lastX, lastY] = [0, 0]
  return positions.map(([x, y]) => {
    const [dx, dy] = [round(x, digits) - lastX, round(y, digits) - lastY]
    lastX += dx
    lastY += dy
    return `${round(dx, digits)} ${round(dy, digits)}`
  })
}
