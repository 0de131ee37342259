import type { Settings } from '../algorithms/settings.js'
import { counted } from '../node/cli/output.js'
import { globeView } from './globe.js'
import { ACCENT, INK, render, round } from './svg.js'
import { Thinner } from './thinner.js'
import { pairs, planeView, type Outline, type Pair, type View } from './view.js'

const MAX_DISCS = 70_000
const MAX_DISC_BYTES = 3e6
/** Parsers of XML limit the length of an attribute. */
const DOTS_A_PATH = 5000

/** A picture of points and their discs, thinned to a few MB. */
export function plotCover(
  centres: Float64Array,
  dots: Thinner,
  settings: Settings,
  [title, ...details]: string[],
  source: string,
): string {
  const { sphere, radius, metric } = settings
  const view = sphere ? globeView(centres, radius) : planeView(centres, radius, metric)
  // Enough digits that a dot stays in its disc under a viewer's zoom.
  const digits = view.radius > 3 ? 1 : 2
  let shown = centres
  let discs: string | undefined
  for (let limit = MAX_DISCS; discs === undefined; limit = Math.floor(shown.length / 4)) {
    if (shown.length > 2 * limit) shown = new Thinner(settings, limit).add(shown).coords
    discs = drawDiscs(shown, view, digits)
  }
  const remarks = [
    source,
    view.remark,
    dots.thinned && `thinned to ${counted(dots.coords.length / 2, 'point')}`,
    shown !== centres && `thinned to ${counted(shown.length / 2, 'disc')}`,
  ]
  return render({
    ...view,
    title,
    subtitle: details.join(' '),
    footnote: remarks.filter(Boolean).join('; '),
    body: [discs, drawDots(dots.coords, view, digits), view.overlay ?? ''].join('\n'),
  })
}

/** Gives nothing if they take too many bytes. */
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
  if ('ring' in outline) return `<path d="M${steps(outline.ring, digits).join('l')}z"/>\n`
  const [cx, cy] = outline.centre.map((value) => round(value, digits))
  const [rx, ry] = outline.radii.map((value) => Math.max(0.01, round(value, 2)))
  if (rx === ry) return `<circle cx="${cx}" cy="${cy}" r="${rx}"/>\n`
  return `<ellipse cx="${cx}" cy="${cy}" rx="${rx}" ry="${ry}"/>\n`
}

/** Each dot is a line of no length with round ends, which is the shortest way to write one. */
function drawDots(coords: Float64Array, view: View, digits: number): string {
  const crowding = Math.min(1, 20 / Math.sqrt(coords.length / 2))
  const width = round(Math.max(0.7, Math.min(view.radius / 3, 0.6 + 3.4 * crowding)), 2)
  let svg = `<g fill="none" stroke="${INK}" stroke-linecap="round" stroke-width="${width}">\n`
  for (let at = 0; at < coords.length; at += 2 * DOTS_A_PATH) {
    const places = [...pairs(coords.subarray(at, at + 2 * DOTS_A_PATH))].map((dot) =>
      view.place(...dot),
    )
    svg += `<path d="M${steps(places, digits).join('h0m')}h0"/>\n`
  }
  return `${svg}</g>`
}

/** The first place, and the step to each next. Rounding comes first, so that errors do not add up. */
function steps(places: Pair[], digits: number): string[] {
  let [lastX, lastY] = [0, 0]
  return places.map(([x, y]) => {
    const [dx, dy] = [round(x, digits) - lastX, round(y, digits) - lastY]
    lastX += dx
    lastY += dy
    return `${round(dx, digits)} ${round(dy, digits)}`
  })
}
