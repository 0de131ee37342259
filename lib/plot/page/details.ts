/** Finds the disc that the reader clicked, and describes it. */

import { textOf } from '../../formats/row-writer.js'
import { DiscIndex } from '../../geometry/disc-index.js'
import { formatInteger, formatPercent, formatWeight } from '../format.js'
import { wrapNear, type Pair } from '../geo/shapes.js'
import { html } from './dom.js'
import type { State } from './state.js'

/**
 * The disc with the nearest centre among those that are shown and within `reach` of a position. The
 * reach is at least the radius, and more where discs are too small to hit.
 */
export function discAt(state: State, [x, y]: Pair, reach: number): number | undefined {
  const { shape } = state.data
  const limit = Math.max(reach, shape.radius)
  const index = new DiscIndex(state.centres, { ...shape, radius: limit, dimensions: 2 })
  const position = Float64Array.of(shape.sphere ? wrapNear(x, 0, 360) : x, y)
  let [nearest, least]: [number | undefined, number] = [undefined, limit]
  for (const [from, to] of [state.discsOf('existing'), state.discsOf('disc')]) {
    for (let disc = from; disc < to; disc++) {
      const distance = index.distance(disc, position, 0)
      if (distance < least) [nearest, least] = [disc, distance]
    }
  }
  return nearest
}

export function describeDisc(state: State, disc: number): HTMLElement {
  const { curve, geographic, centres } = state.data
  const [table, row] = state.rowOf(disc)
  const isNew = table === centres
  const names = geographic ? ['Longitude', 'Latitude'] : ['x', 'y']
  // Ten digits place a centre to a centimetre. The downloads have all of them.
  const facts = names.map((name, i) => [
    name,
    `${Number(table.coords[2 * row + i].toPrecision(10))}`,
  ])
  for (const [name, cells] of table.columns) {
    if (isNew && curve && name === 'weight') {
      const weight = Number(cells[row])
      const share = formatPercent(weight, curve.total, Math.round)
      facts.splice(2, 0, [`Adds ${curve.name ?? 'weight'}`, `${formatWeight(weight)} (${share})`])
    } else if (textOf(cells[row]) !== '') {
      facts.push([name, textOf(cells[row])])
    }
  }
  const count = formatInteger(table.coords.length / 2)
  const title = `${isNew ? 'Disc' : 'Existing disc'} ${formatInteger(row + 1)} of ${count}`
  const rows = facts.map(([name, value]) =>
    html('tr', {}, html('th', {}, name), html('td', {}, value)),
  )
  return html('div', { class: 'details' }, html('h2', {}, title), html('table', {}, ...rows))
}
