/** The cover as the page holds it, and what the reader has chosen to see of it. */

import { decodePolyline } from '../geo/polyline.js'
import type { CentreTable, MapData } from '../map-data.js'

export type Layer = 'disc' | 'existing' | 'covered' | 'uncovered' | 'site'

/** Discs are numbered from 0, with the existing ones first. */
export class State {
  readonly centres: Float64Array
  readonly points: Float64Array
  readonly sites: Float64Array
  readonly existingCount: number
  readonly newCount: number
  /** How many of the new discs the slider shows. */
  shown: number
  /** The disc whose details are open. */
  selected?: number
  readonly hidden = new Set<Layer>()

  constructor(readonly data: MapData) {
    this.centres = Float64Array.from(data.existing.coords.concat(data.centres.coords))
    this.points = decodePolyline(data.points, data.step)
    this.sites = decodePolyline(data.sites, data.step)
    this.existingCount = data.existing.coords.length / 2
    this.shown = this.newCount = data.centres.coords.length / 2
  }

  /** How many points the discs that are shown cover: of all points, and of those that are drawn. */
  get covered(): { all: number; drawn: number } {
    const { covered, curve } = this.data
    const at = curve ? this.shown : 0
    return { all: covered.all[at], drawn: covered.drawn[at] }
  }

  /** The discs of a layer that are to be drawn, as a half-open range. */
  discsOf(layer: 'disc' | 'existing'): [from: number, to: number] {
    const { existingCount } = this
    if (this.hidden.has(layer)) return [0, 0]
    return layer === 'existing' ? [0, existingCount] : [existingCount, existingCount + this.shown]
  }

  /** The table that a disc is in, and its row there. */
  rowOf(disc: number): [CentreTable, number] {
    const row = disc - this.existingCount
    return row < 0 ? [this.data.existing, disc] : [this.data.centres, row]
  }
}
