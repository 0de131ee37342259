/** The map itself: its view, its two canvases, its scale bar, and the details of a clicked disc. */

import * as L from 'leaflet'
import { formatCoordinate, formatCount, formatLength } from '../format.js'
import { copiesOf } from '../geo/land.js'
import { MAX_MERCATOR_LATITUDE, mercator } from '../geo/projections.js'
import { METRES_PER_DEGREE, wrapNear, type Pair } from '../geo/shapes.js'
import { angleBetween } from '../geo/spherical.js'
import { niceBelow } from '../svg.js'
import { describeDisc, discAt } from './details.js'
import { addControl, button, html, svg } from './dom.js'
import { CanvasLayer, createMap, toBounds, toLatLng, toPair, viewportOf } from './frame.js'
import { paintBase } from './paint-base.js'
import { paintCover } from './paint-cover.js'
import { countVisible } from './paint-marks.js'
import { chooseProjection, Projected } from './projected.js'
import type { State } from './state.js'

/** In pixels: the room around the cover, how near a click must be, and the longest scale bar. */
const PADDING: Pair = [28, 46]
const CLICK_REACH = 10
const MAX_SCALE_BAR = 130
/** The map zooms in until a radius is this many pixels, and on the sphere at least to street level. */
const MAX_RADIUS = 16_384
const STREET_ZOOM = 19
/** The map opens without the outliers if that lets it zoom in by this much more. */
const MIN_ZOOM_GAIN = 0.75

const NATURAL_EARTH = '<a href="https://www.naturalearthdata.com">Natural Earth</a>'
const CORNERS_ICON = 'M1 6V1h5m4 0h5v5m0 4v5h-5m-4 0H1v-5'

export class CoverMap {
  readonly leaflet: L.Map
  /** The cover in the projection that suits it, and in the one that is shown. */
  private readonly home: Projected
  private projected: Projected
  private readonly base: CanvasLayer
  private readonly cover: CanvasLayer
  private readonly message = html('div', { class: 'chip message', role: 'status' })

  constructor(
    container: HTMLElement,
    private readonly state: State,
  ) {
    this.projected = this.home = new Projected(chooseProjection(state), state)
    const map = (this.leaflet = createMap(container, this.zoomRange()))
    addControl(map, 'bottomright', this.message)
    this.openView()
    // This pane is under that of the street tiles, so the land shows wherever they do not.
    map.createPane('base').style.zIndex = '100'
    this.base = new CanvasLayer(map, 'base', (context, view) =>
      paintBase(context, view, this.projected),
    )
    this.cover = new CanvasLayer(map, 'overlayPane', (context, view) =>
      paintCover(context, view, this.projected, state),
    )
    if (state.data.land) map.attributionControl.addAttribution(NATURAL_EARTH)
    this.addShowAllButton()
    this.addScaleBar()
    map.on('click', ({ latlng }) => this.showDetails(latlng))
  }

  /** Shows a change that the reader has made in the panel. */
  update(): void {
    this.leaflet.closePopup()
    this.cover.repaint()
  }

  /** Shows a message in a corner of the map. Without arguments it takes the last one away. */
  say(...content: (Node | string)[]): void {
    this.message.replaceChildren(...content)
  }

  /** Changes to the projection of street tiles or back, and keeps the middle of the view and its scale. */
  useMercator(isOn: boolean): void {
    const { leaflet: map, home, state } = this
    if (home.projection.name === 'mercator') return
    const middle = toPair(map.getCenter())
    const [place, pixel] = [this.projected.projection.invert(middle), this.pixelLength(middle)]
    this.projected = isOn ? new Projected(mercator(state.data.shape), state) : home
    const moved = this.projected.projection.project(place)
    const zoom = map.getZoom() + Math.log2(pixel > 0 ? this.pixelLength(moved) / pixel : 1)
    map.setView(toLatLng(moved), zoom, { animate: false })
    this.base.repaint()
    this.update()
    const end = Math.floor(MAX_MERCATOR_LATITUDE)
    if (isOn) this.say(`The street map ends at ${end}°. Points beyond that are drawn on its edge.`)
  }

  private zoomRange(): Pair {
    const { projection } = this.home
    const radius = projection.ellipse(projection.invert([0, 0])).ry
    const deepest = radius > 0 ? Math.ceil(L.CRS.EPSG3857.zoom(MAX_RADIUS / radius)) : STREET_ZOOM
    return projection.shape.sphere ? [0, Math.max(STREET_ZOOM, deepest)] : [-2, deepest]
  }

  private fit(bounds: L.LatLngBounds): void {
    this.leaflet.fitBounds(bounds, { padding: PADDING, animate: false })
  }

  private readonly showAll = (): void => {
    this.say()
    this.fit(toBounds(this.projected.wholeBox()))
  }

  /** A few far points would make the rest tiny. So the map may open without them, and then says so. */
  private openView(): void {
    const { leaflet: map, home } = this
    const [whole, main] = [toBounds(home.wholeBox()), toBounds(home.mainBox())]
    if (map.getBoundsZoom(main) - map.getBoundsZoom(whole) < MIN_ZOOM_GAIN) return this.fit(whole)
    this.fit(main)
    const copies = copiesOf(viewportOf(map), home.projection.period)
    const outside = (coords: Float64Array): number =>
      coords.length / 2 - countVisible(coords, copies)
    const points = outside(home.points)
    const count = points || outside(Float64Array.from(home.discs.flatMap(({ x, y }) => [x, y])))
    if (count <= 0) return
    const what = formatCount(count, points ? 'point' : 'centre')
    this.say(
      `${what} ${count === 1 ? 'is' : 'are'} outside this view.`,
      button('Show all', this.showAll),
    )
    map.once('dragstart zoomstart', () => this.say())
  }

  private addShowAllButton(): void {
    const icon = svg('svg', { viewBox: '0 0 16 16' }, svg('path', { d: CORNERS_ICON }))
    const control = button(icon, this.showAll)
    control.title = control.ariaLabel = 'Show the whole cover'
    addControl(this.leaflet, 'topleft', html('div', { class: 'leaflet-bar show-all' }, control))
  }

  /** The distance that the pixel at a position spans from left to right. It is 0 off the map. */
  private pixelLength([x, y]: Pair): number {
    const { invert, shape } = this.projected.projection
    const half = 0.5 / viewportOf(this.leaflet).scale
    const [left, right] = [invert([x - half, y]), invert([x + half, y])]
    if (!shape.sphere) return right[0] - left[0]
    return Math.abs(left[1]) === 90 ? 0 : METRES_PER_DEGREE * angleBetween(left, right)
  }

  private addScaleBar(): void {
    const { leaflet: map } = this
    const { sphere } = this.state.data.shape
    const bar = addControl(map, 'bottomleft', html('div', { id: 'scale' }))
    const measure = (): void => {
      const pixel = this.pixelLength(toPair(map.getCenter()))
      const length = niceBelow(MAX_SCALE_BAR * pixel)
      bar.hidden = pixel === 0
      bar.textContent = sphere ? formatLength(length, true) : formatCoordinate(length)
      bar.style.width = `${length / pixel}px`
    }
    map.on('move', measure)
    measure()
  }

  private showDetails(clicked: L.LatLng): void {
    const { leaflet: map, state } = this
    const { projection } = this.projected
    const position = toPair(clicked)
    const disc = discAt(
      state,
      projection.invert(position),
      CLICK_REACH * this.pixelLength(position),
    )
    if (disc === undefined) return
    const [x, y] = projection.project([state.centres[2 * disc], state.centres[2 * disc + 1]])
    const centre = toLatLng([wrapNear(x, position[0], projection.period), y])
    const { x: width, y: height } = map.getSize()
    const select = (selected?: number): void => {
      state.selected = selected
      this.cover.repaint()
    }
    // The padding keeps the popup clear of the controls at the top and on the left.
    L.popup({
      maxWidth: Math.min(340, width - 110),
      maxHeight: height / 2,
      autoPanPaddingTopLeft: [52, 52],
    })
      .setLatLng(map.getBounds().contains(centre) ? centre : clicked)
      .setContent(describeDisc(state, disc))
      .on({ add: () => select(disc), remove: () => select() })
      .openOn(map)
  }
}
