/**
 * Sets up Leaflet, which pans and zooms the map. It is given positions that are already projected, with
 * x as the longitude and y as the latitude, so one Leaflet map serves every projection and the plane.
 */

import * as L from 'leaflet'
import type { Viewport } from '../geo/land.js'
import type { BoundingBox, Pair } from '../geo/shapes.js'

/** The square from −0.5 to 0.5 is the tile at zoom 0, which on a Mercator map is the world. */
const PROJECTED = {
  ...L.CRS.Simple,
  transformation: new L.Transformation(1, 0.5, -1, 0.5),
  projection: { ...L.Projection.LonLat, bounds: L.bounds([-0.5, -0.5], [0.5, 0.5]) },
  scale: L.CRS.EPSG3857.scale,
  zoom: L.CRS.EPSG3857.zoom,
  wrapLng: [-0.5, 0.5] as Pair,
  infinite: false,
}

/** Fine steps let the cover fill the view. */
export const ZOOM_SNAP = 0.125

export function createMap(container: HTMLElement, [minZoom, maxZoom]: Pair): L.Map {
  const map = L.map(container, {
    crs: PROJECTED,
    minZoom,
    maxZoom,
    zoomSnap: ZOOM_SNAP,
    wheelPxPerZoomLevel: 80,
  })
  map.attributionControl.setPrefix('<a href="https://leafletjs.com">Leaflet</a>')
  return map
}

export function toLatLng([x, y]: Pair): L.LatLng {
  return L.latLng(y, x)
}

export function toPair({ lng, lat }: L.LatLng): Pair {
  return [lng, lat]
}

export function toBounds({ left, bottom, right, top }: BoundingBox): L.LatLngBounds {
  return L.latLngBounds([bottom, left], [top, right])
}

export function viewportOf(map: L.Map): Viewport {
  const [left, top] = toPair(map.containerPointToLatLng([0, 0]))
  const { x: width, y: height } = map.getSize()
  return { left, top, width, height, scale: PROJECTED.scale(map.getZoom()) }
}

export type Painter = (context: CanvasRenderingContext2D, viewport: Viewport) => void

/** A canvas that fills the view. Between paintings, Leaflet moves and stretches it like an image. */
export class CanvasLayer {
  private readonly canvas = document.createElement('canvas')
  private readonly overlay: L.SVGOverlay
  private isScheduled = false
  /** While the map is moving, nothing is painted before this time. */
  private restUntil = 0

  constructor(
    private readonly map: L.Map,
    pane: string,
    private readonly painter: Painter,
  ) {
    // This overlay takes any element, although it is named for SVG.
    const element = this.canvas as unknown as SVGElement
    this.overlay = L.svgOverlay(element, map.getBounds(), { pane }).addTo(map)
    map.on('moveend', () => this.repaint())
    map.on('move', () => performance.now() >= this.restUntil && this.repaint())
    this.paint()
  }

  repaint(): void {
    if (this.isScheduled) return
    this.isScheduled = true
    requestAnimationFrame(() => {
      this.isScheduled = false
      this.paint()
    })
  }

  private paint(): void {
    const { canvas, map } = this
    const started = performance.now()
    const viewport = viewportOf(map)
    const { width, height } = viewport
    if (width === 0 || height === 0) return
    // Setting the size also clears the canvas and resets its context.
    canvas.width = Math.round(width * devicePixelRatio)
    canvas.height = Math.round(height * devicePixelRatio)
    const context = canvas.getContext('2d')!
    context.scale(canvas.width / width, canvas.height / height)
    this.painter(context, viewport)
    const corners = [L.point(0, 0), map.getSize()].map((at) => map.containerPointToLatLng(at))
    this.overlay.setBounds(L.latLngBounds(corners))
    // A slow painting is followed by a longer rest, so that dragging stays smooth.
    const ended = performance.now()
    this.restUntil = ended + 4 * (ended - started)
  }
}
