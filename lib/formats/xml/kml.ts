// Reads KML. The points are those of each placemark's Point and Track elements, alone or in a
// MultiGeometry or MultiTrack. Lines and polygons are refused, as they are in GeoJSON.

import { show } from '../../errors.js'
import type { Collector } from '../collector.js'
import type { Fault } from '../fault.js'
import { unsupportedGeometry } from '../geometry/values.js'
import { DEGREES, Fields } from './fields.js'
import type { Attributes, XmlHandler } from './parser.js'

const OTHER_GEOMETRIES = new Set(['LineString', 'LinearRing', 'Polygon', 'Model'])
/** The children of a placemark that are kept under their own names. */
const PLAIN_FIELDS = new Set(['name', 'description', 'address', 'phoneNumber'])
/** The most characters of coordinates and times that wait for the end of their placemark. */
const MAX_WAITING_CHARACTERS = 2 ** 26

interface Position {
  /** Its coordinates as they are written. */
  text: string
  line: number
  time?: string
}

interface Placemark {
  depth: number
  line: number
  fields: Fields
  /** These wait, because the placemark's fields or a polygon may still follow them. */
  positions: Position[]
  waitingCharacters: number
  hasPositions: boolean
  fault?: Fault
}

export class KmlHandler implements XmlHandler {
  private placemark: Placemark | undefined
  /** The line of the last opening tag. */
  private line = 1
  /** The attribute `name` of the open element of extended data. */
  private dataName = ''
  /** The times of the open track, and how many of its positions have come. */
  private times: string[] = []
  private trackLength = 0

  constructor(
    private readonly out: Collector,
    private readonly inArchive: boolean,
  ) {}

  open(name: string, attributes: Attributes, parents: readonly string[], line: number): void {
    const { placemark, out } = this
    this.line = line
    if (!placemark) {
      if (name !== 'Placemark') return
      const empty = { positions: [], waitingCharacters: 0, hasPositions: false }
      this.placemark = { depth: parents.length, line, fields: new Fields(out), ...empty }
      if (attributes.id !== undefined) this.placemark.fields.set('id', attributes.id)
    } else if (name === 'Track') {
      this.times = []
      this.trackLength = 0
    } else if (name === 'Data' || name === 'SimpleData') {
      this.dataName = attributes.name ?? ''
    } else if (OTHER_GEOMETRIES.has(name) && parents.at(-1) !== 'Track') {
      // A Model inside a Track is only the track's icon.
      placemark.fault ??= unsupportedGeometry(name)
    }
  }

  close(name: string, text = '', parents: readonly string[]): void {
    const { placemark, out } = this
    const parent = parents.at(-1)
    if (!placemark) {
      if (name === 'href' && parents.at(-2) === 'NetworkLink') this.countLink(text.trim())
    } else if (parents.length === placemark.depth) {
      this.finish(placemark)
    } else if (name === 'coordinates' && parent === 'Point') {
      this.hold(placemark, text)
    } else if (name === 'coord' && parent === 'Track') {
      // A track may be very long, so it waits only if its fields are wanted.
      if (out.kept) this.hold(placemark, text, this.times[this.trackLength++])
      else this.add({ text, line: this.line }, placemark)
    } else if (out.kept) {
      this.keepField(name, text, parent, placemark)
    }
  }

  private keepField(name: string, text: string, parent = '', placemark: Placemark): void {
    const { fields } = placemark
    if (name === 'when' && parent === 'Track') {
      this.times.push(text.trim())
      this.countWaiting(placemark, text)
    } else if (name === 'when' && parent === 'TimeStamp') fields.set('time', text.trim())
    else if (parent === 'TimeSpan') fields.set(name, text.trim())
    else if (parent === 'Placemark' && PLAIN_FIELDS.has(name)) fields.set(name, text)
    else if (name === 'SimpleData' || (name === 'value' && parent === 'Data')) {
      fields.set(this.dataName, text)
    }
  }

  private hold(placemark: Placemark, text: string, time?: string): void {
    placemark.positions.push({ text, line: this.line, time })
    this.countWaiting(placemark, text)
  }

  private countWaiting(placemark: Placemark, text: string): void {
    // The constant stands for the memory that even an empty text takes.
    placemark.waitingCharacters += text.length + 32
    if (placemark.waitingCharacters <= MAX_WAITING_CHARACTERS) return
    this.out.line = placemark.line
    const problem = 'a placemark has over half a million positions; split it into several'
    this.out.fail({ code: 'UDC_INPUT_LIMIT', problem })
  }

  private finish(placemark: Placemark): void {
    const { out } = this
    this.placemark = undefined
    if (!placemark.fault) for (const position of placemark.positions) this.add(position, placemark)
    if (placemark.hasPositions && !placemark.fault) return
    out.line = placemark.line
    if (placemark.fault) out.reject(placemark.fault)
    else out.missing++
    out.endRecord(placemark.fields.record)
  }

  private add({ text, line, time }: Position, placemark: Placemark): void {
    const { out } = this
    const { record } = placemark.fields
    placemark.hasPositions = true
    out.line = line
    // A point separates its coordinates by commas, and a track by spaces.
    const values = text.trim().split(/\s*,\s*|\s+/, 4)
    const problem = (): string => `${show(text.trim())} is not one position`
    const fault: Fault | void =
      values.length > 3 || (values.length === 1 && values[0] !== '')
        ? { code: 'UDC_INVALID_POINT', problem: problem(), value: text }
        : out.add(values, ['coordinates'], DEGREES)
    if (fault) out.reject(fault)
    out.endRecord(time === undefined ? record : { ...record, time })
  }

  /** A link is never followed, so it counts as a missing point. A KMZ's own files are all read. */
  private countLink(target: string): void {
    if (this.inArchive && /^[^:]*\.kml$/i.test(target)) return
    const problem = `the network link to ${show(target)} is not followed; read that file itself`
    this.out.firstFault ??= { code: 'UDC_UNSUPPORTED_INPUT', problem }
    this.out.missing++
  }
}
