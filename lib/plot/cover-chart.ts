/** A picture of a cover: the points as dots, and the discs around them. */

import type { Settings } from '../algorithms/settings.js'
import { formatCount } from './format.js'
import { globeView } from './globe.js'
import { GridSampler } from './grid-sampler.js'
import { ACCENT, INK, render, round } from './svg.js'
import { pairs, planeView, type Outline, type Pair, type View } from './view.js'

/** These two limits keep the file to a few megabytes. Beyond them the discs are thinned. */
const MAX_DISCS = 70_000
const MAX_DISC_BYTES = 3e6
/** The dots are spread over several paths, because XML parsers limit the length of an attribute. */
const DOTS_PER_PATH = 5000

/** Returns the picture as SVG. The first line of the summary is its title. */
export function plotCover(
  centres: Float64Array,
  dots: GridSampler,
  settings: Settings,
  [title, ...details]: string[],
  source: string,
): string {
  const { sphere, radius, metric } = settings
  const view = sphere ? globeView(centres, radius) : planeView(centres, radius, metric)
  // Small discs need a second decimal, or rounding would visibly move dots out of them on zooming.
  const digits = view.radius > 3 ? 1 : 2
  let shown = centres
  let discs: string | undefined
  // Each attempt that takes too many bytes is followed by one with at most half as many discs.
  for (let limit = MAX_DISCS; discs === undefined; limit = Math.floor(shown.length / 4)) {
    if (shown.length > 2 * limit) shown = new GridSampler(settings, limit).add(shown).coords
    discs = drawDiscs(shown, view, digits)
  }
  const remarks = [
    source,
    view.remark,
    dots.thinned && `thinned to ${formatCount(dots.coords.length / 2, 'point')}`,
    shown !== centres && `thinned to ${formatCount(shown.length / 2, 'disc')}`,
  ]
  return render({
    ...view,
    title,
    subtitle: details.join(' '),
    footnote: remarks.filter(Boolean).join('; '),
    body: [discs, drawDots(dots.coords, view, digits), view.overlay ?? ''].join('\n'),
  })
}

/** Returns undefined if the discs take too many bytes. */
function drawDiscs(centres: Float64Array, view: View, digits: number): string | undefined {
  const width = round(Math.min(1, Math.max(0.1, view.radius / 8)), 2)
  let svg = `<g fill="${ACCENT}" fill-opacity="0.14" stroke="${ACCENT}" stroke-opacity="0.7" stroke-width="${width}">\n`
  for (const centre of pairs(centres)) {
    for (const outline of view.outlines(...centre)) svg += drawOutline(outline, digits)
    if (svg.length > MAX_DISC_BYTES) return undefined
  }
  return `${svg}</g>`
}

function drawOutline(outline: Outline, digits: number): string {
  if ('ring' in outline) return `<path d="M${relativeMoves(outline.ring, digits).join('l')}z"/>\n`
  const [cx, cy] = outline.centre.map((value) => round(value, digits))
  const [rx, ry] = outline.radii.map((value) => Math.max(0.01, round(value, 2)))
  if (rx === ry) return `<circle cx="${cx}" cy="${cy}" r="${rx}"/>\n`
  return `<ellipse cx="${cx}" cy="${cy}" rx="${rx}" ry="${ry}"/>\n`
}

/** Each dot is a line of no length with round ends, which is the shortest way to write one. */
function drawDots(coords: Float64Array, view: View, digits: number): string {
  // Dots shrink once there are more than 400, and stay small beside a disc, but always visible.
  const sparseness = Math.min(1, 20 / Math.sqrt(coords.length / 2))
  const width = round(Math.max(0.7, Math.min(view.radius / 3, 0.6 + 3.4 * sparseness)), 2)
  let svg = `<g fill="none" stroke="${INK}" stroke-linecap="round" stroke-width="${width}">\n`
  for (let at = 0; at < coords.length; at += 2 * DOTS_PER_PATH) {
    const positions = [...pairs(coords.subarray(at, at + 2 * DOTS_PER_PATH))].map((dot) =>
      view.project(...dot),
    )
    svg += `<path d="M${relativeMoves(positions, digits).join('h0m')}h0"/>\n`
  }
  return `${svg}</g>`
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
