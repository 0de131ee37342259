// Reads GPX 1.0 and 1.1. Every waypoint, route point and track point is a point.

import type { Collector } from '../collector.js'
import { DEGREES, Fields } from './fields.js'
import type { Attributes, XmlHandler } from './parser.js'

/** The element of each kind of point, and the element that holds it. */
const PARENTS = new Map([
  ['wpt', 'gpx'],
  ['rtept', 'rte'],
  ['trkpt', 'trkseg'],
])
const COLUMNS = ['lon', 'lat', 'ele']

export class GpxHandler implements XmlHandler {
  /** The point whose element is open. */
  private point: { attributes: Attributes; depth: number; fields: Fields } | undefined
  /** The name of the track or route that is open. */
  private track: string | undefined

  constructor(private readonly out: Collector) {}

  open(name: string, attributes: Attributes, parents: readonly string[], line: number): void {
    if (parents.length === 1) this.track = undefined
    if (this.point || !PARENTS.has(name) || PARENTS.get(name) !== parents.at(-1)) return
    this.out.line = line
    this.point = { attributes, depth: parents.length, fields: new Fields(this.out) }
  }

  close(name: string, text: string | undefined, parents: readonly string[]): void {
    const { point, out } = this
    if (!point) {
      if (name === 'name' && /^(?:trk|rte)$/.test(parents.at(-1)!)) this.track = text
    } else if (parents.length > point.depth) {
      // The values in extensions, such as a heart rate, count as the point's own.
      if (text !== undefined && (out.kept || name === 'ele')) point.fields.set(name, text.trim())
    } else {
      const { attributes, fields } = point
      const fault = out.add([attributes.lon, attributes.lat, fields.record.ele], COLUMNS, DEGREES)
      if (fault) out.reject(fault)
      if (this.track !== undefined) fields.set('track', this.track)
      out.endRecord(fields.record)
      this.point = undefined
    }
  }
}
