/** The street map. Nothing is requested before the reader turns it on. */

import { tileLayer, type GridLayer } from 'leaflet'
import { hostOf, type TileSource } from '../tiles.js'
import type { CoverMap } from './cover-map.js'
import { addControl, checkbox, html } from './dom.js'
import { ZOOM_SNAP } from './frame.js'
import { vectorLayer } from './street-style.js'

/** The deepest zoom of OpenStreetMap's tiles, and of most other raster tiles. */
const MAX_RASTER_ZOOM = 19
/** Deeper than any map goes. Up to here the deepest tiles are enlarged. */
const MAX_ZOOM = 64

/** The fields of a TileJSON document that are used here. */
interface TileJson {
  tiles: string[]
  maxzoom?: number
  vector_layers?: unknown
}

export function addStreetToggle(coverMap: CoverMap, source: TileSource): void {
  const map = coverMap.leaflet
  const host = hostOf(source.url)
  const fail = (): void => coverMap.say(`The street map could not be loaded from ${host}.`)
  const credit = creditOf(source)
  let layer: GridLayer | undefined
  let loading: Promise<GridLayer> | undefined

  async function update(): Promise<void> {
    try {
      if (toggle.checked) layer = await (loading ??= createLayer(source.url, fail))
    } catch {
      loading = undefined
      toggle.checked = false
      return fail()
    }
    // The reader may have clicked again in the meantime.
    const isOn = toggle.checked
    if (!layer || map.hasLayer(layer) === isOn) return
    if (!isOn) layer.remove()
    coverMap.say()
    coverMap.useMercator(isOn)
    // Tiles are sharp only at whole zooms.
    map.options.zoomSnap = isOn ? 1 : ZOOM_SNAP
    if (isOn) map.setZoom(Math.floor(map.getZoom()), { animate: false }).addLayer(layer)
    map.attributionControl[isOn ? 'addAttribution' : 'removeAttribution'](credit)
  }

  const toggle = checkbox(false, () => void update())
  const title = `Loads map tiles from ${host}`
  addControl(map, 'topright', html('label', { class: 'chip', title }, toggle, 'Street map'))
}

/** Leaflet takes a credit as HTML. It is built from elements, so its text is escaped. */
function creditOf({ credits }: TileSource): string {
  const parts = credits.flatMap(({ text, href }) => [href ? html('a', { href }, text) : text, ' '])
  return html('span', {}, ...parts).innerHTML
}

async function createLayer(url: string, onTileError: () => void): Promise<GridLayer> {
  const source: TileJson = url.includes('{z}') ? { tiles: [url] } : await (await get(url)).json()
  const [template] = source.tiles
  if (source.vector_layers || /\.(?:pbf|mvt)\b/.test(template)) {
    // A vector layer does not report errors, so a template is first tried on the tile of the world.
    if (template === url) await get(url.replace(/\{[zxy]\}/g, '0'))
    return vectorLayer(template, source.maxzoom)
  }
  return tileLayer(template, {
    maxZoom: MAX_ZOOM,
    maxNativeZoom: source.maxzoom ?? MAX_RASTER_ZOOM,
    // OpenStreetMap demands a Referer, even if the site that serves the page is set to send none.
    referrerPolicy: 'strict-origin-when-cross-origin',
  }).on('tileerror', onTileError)
}

async function get(url: string): Promise<Response> {
  const response = await fetch(url)
  if (!response.ok) throw new Error(`status ${response.status}`)
  return response
}
