/** The script of the interactive map. It reads the page's JSON, and connects the map and the panel. */

import { hostOf } from '../tiles.js'
import { CoverMap } from './cover-map.js'
import { createCurve } from './curve.js'
import { html } from './dom.js'
import { createDownloads } from './downloads.js'
import { createLegend } from './legend.js'
import { State } from './state.js'
import { addStreetToggle } from './streets.js'

const byId = (id: string): HTMLElement => document.getElementById(id)!

const state = new State(JSON.parse(byId('data').textContent))
const { curve, tiles } = state.data
const map = new CoverMap(byId('map'), state)
const sections = [
  createLegend(state, update),
  ...(curve ? [createCurve(state, curve, update)] : []),
  createDownloads(state),
]

function update(): void {
  map.update()
  for (const section of sections) section.update()
}

byId('controls').append(...sections.map(({ element }) => element))
for (const section of sections) section.update()
if (tiles) {
  addStreetToggle(map, tiles)
  const note = `The street map is loaded from ${hostOf(tiles.url)}, and only once you turn it on.`
  byId('notes').append(html('p', {}, `The coastline is approximate. ${note}`))
}
