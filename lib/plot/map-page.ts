/**
 * The interactive map as one HTML file. It holds the text of the page, the drawing as JSON, and the
 * script from page/ that draws it.
 *
 * Users' text gets into the page in two ways only: escaped as HTML, or inside the JSON, from where the
 * script sets it as text. The content security policy lets no other script run.
 */

import { LICENCES, SCRIPT, SCRIPT_HASH, STYLE } from '#map-page'
import { jsonOf } from '../formats/row-writer.js'
import type { PointBatch } from '../points.js'
import {
  allCentres,
  splitPoints,
  unusedSites,
  weightName,
  type Drawing,
  type Marks,
} from './drawing.js'
import { formatCount, formatInteger, formatLength } from './format.js'
import { landAround } from './geo/land-detail.js'
import { LAND_STEP, type Land } from './geo/land.js'
import { encodePolyline } from './geo/polyline.js'
import { concatenate, METRES_PER_DEGREE, radiusInCoordinates } from './geo/shapes.js'
import { boundingCap } from './geo/spherical.js'
import type { CentreTable, Curve, MapData } from './map-data.js'
import { escape } from './svg.js'
import type { TileSource } from './tiles.js'

/** A point takes 5 to 12 bytes, so the page can still be sent by email. */
export const MAX_MAP_POINTS = 500_000
const MAX_SITES = 100_000
/** Points are rounded to this share of a radius, and on the sphere to at most about a metre. */
const POINT_PRECISION = 1e-4
const MAX_DEGREE_STEP = 1e-5
/** Sums of weights are taken to agree if they differ by at most this share of the total. */
const WEIGHT_TOLERANCE = 1e-9

export function renderMap(drawing: Drawing, tiles: TileSource): string {
  const { headline, source, shape } = drawing
  const sites = unusedSites(drawing, MAX_SITES)
  const data = mapData(drawing, sites, tiles)
  const notes = [...describeOmissions(drawing, sites), ...(source ? [`Data: ${source}`] : [])]
  const paragraphs = (lines: string[]): string =>
    lines.map((line) => `<p>${escape(line)}</p>`).join('')
  // A TileJSON document may point to any host, so the policy cannot name the provider's.
  const hosts = shape.sphere ? 'http: https:' : ''
  const policy =
    `default-src 'none'; script-src 'sha256-${SCRIPT_HASH}'; style-src 'unsafe-inline'; ` +
    `img-src data: ${hosts}; connect-src ${hosts || "'none'"}; base-uri 'none'`
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta http-equiv="x-dns-prefetch-control" content="off">
<title>${escape(headline[0])}</title>
<link rel="icon" href="data:,">
<style>${STYLE}</style>
</head>
<body>
<header><h1>${escape(headline[0])}</h1>${paragraphs(headline.slice(1))}</header>
<main id="map" aria-label="Map"><noscript>Open this file in a browser, with JavaScript on, to see the map.</noscript></main>
<aside><div id="controls"></div><footer id="notes">${paragraphs(notes)}</footer></aside>
<script id="data" type="application/json">${toScriptJson(data)}</script>
<script>${SCRIPT}</script>
<script type="text/plain" id="licences">
${LICENCES}
</script>
</body>
</html>
`
}

/** With every "<" escaped, no text can end the script element or start a comment in it. */
function toScriptJson(data: MapData): string {
  return jsonOf(data).replaceAll('<', '\\u003c')
}

function mapData(drawing: Drawing, sites: Marks, tiles: TileSource): MapData {
  const { shape, centres, existing, points } = drawing
  const { radius, sphere, metric } = shape
  const all = concatenate(points.coords, sites.coords, allCentres(drawing))
  const step = stepFor(all, drawing)
  const curve = curveOf(drawing)
  const { covered, uncovered } = splitPoints(drawing)
  return {
    shape: { radius, sphere, metric },
    geographic: sphere || centres.geographic === true,
    centres: tableOf(centres),
    existing: tableOf(existing),
    step,
    points: encodePolyline(points.coords, step),
    pointCount: covered.count + uncovered.count,
    covered: curve
      ? coveredByFirst(drawing)
      : { all: [covered.count], drawn: [covered.coords.length / 2] },
    sites: encodePolyline(sites.coords, step),
    siteCount: sites.count,
    curve,
    ...(sphere && { land: encodeLand(all, drawing), tiles }),
  }
}

function stepFor(coords: Float64Array, { shape }: Drawing): number {
  const wanted = POINT_PRECISION * radiusInCoordinates(shape)
  const step = shape.sphere ? Math.min(wanted, MAX_DEGREE_STEP) : wanted
  // This keeps the coordinates within what a polyline can hold, even at radius 0.
  return coords.reduce((least, value) => Math.max(least, Math.abs(value) * 2 ** -50), step) || 1
}

function encodeLand(coords: Float64Array, { shape }: Drawing): Land<string> {
  const { centre, radius } = boundingCap(coords)
  const { coasts, borders } = landAround({ centre, radius: radius + radiusInCoordinates(shape) })
  const encode = (line: Float64Array): string => encodePolyline(line, LAND_STEP)
  return { coasts: coasts.map(encode), borders: borders.map(encode) }
}

function tableOf(batch: PointBatch | undefined): CentreTable {
  return { coords: [...(batch?.coords ?? [])], columns: [...(batch?.kept ?? [])] }
}

/**
 * The weight that the first k discs cover, for each k. There is no curve unless the centres' weights
 * descend and add up to what is covered, because they may be those of other points or of a site.
 */
function curveOf(drawing: Drawing): Curve | undefined {
  const { centres, points } = drawing
  const { covered: end, total } = drawing.estimate
  const cells = centres.kept?.get('weight')
  const isRanked = points.counts.length > 1
  if (end === undefined || total === undefined || !cells?.length || !isRanked) return undefined
  const added = Array.from({ length: centres.coords.length / 2 }, (_, disc) => Number(cells[disc]))
  const slack = WEIGHT_TOLERANCE * total
  const descends = added.every((weight, i) => weight >= 0 && !(weight > added[i - 1] + slack))
  const start = end - added.reduce((sum, weight) => sum + weight)
  if (!descends || start < -slack || start > points.existingWeight + slack) return undefined
  const covered = [start > slack ? start : 0]
  for (const weight of added) covered.push(covered.at(-1)! + weight)
  covered[added.length] = end
  return { covered, total, name: weightName(drawing) }
}

function coveredByFirst({ centres, points }: Drawing): MapData['covered'] {
  const covered: MapData['covered'] = { all: [], drawn: [] }
  for (let rank = 0, all = 0, drawn = 0; rank <= centres.coords.length / 2; rank++) {
    while (points.ranks[drawn] === rank) drawn++
    covered.all.push((all += points.counts[rank]))
    covered.drawn.push(drawn)
  }
  return covered
}

function describeOmissions(drawing: Drawing, sites: Marks): string[] {
  const { points, shape } = drawing
  const notes = []
  if (points.cellSize > 0) {
    const { covered, uncovered } = splitPoints(drawing)
    const width = points.cellSize * (shape.sphere ? METRES_PER_DEGREE : 1)
    notes.push(
      `The points are thinned: ${formatInteger(points.ranks.length)} of ` +
        `${formatInteger(covered.count + uncovered.count)} are drawn, one for each grid cell of ` +
        `size ${formatLength(width, shape.sphere, 3)}. A cell that has an uncovered point always ` +
        'shows one. The legend counts all points.',
    )
  }
  if (points.weightless > 0) {
    notes.push(`The map leaves out ${formatCount(points.weightless, 'point')} of no weight.`)
  }
  if (sites.count > MAX_SITES) {
    const drawn = formatInteger(sites.coords.length / 2)
    notes.push(`The sites are thinned: ${drawn} of ${formatCount(sites.count, 'site')} are drawn.`)
  }
  return notes
}
