// Decides which list of a JSON document holds its records, while the document streams past. Without
// the option `records`, the elements of each list are tested until one shows a point. That list is
// then read, and a second such list is an error. Everything else is kept as the document's wrapper.

import { show } from '../../errors.js'
import type { Collector } from '../collector.js'
import type { Fault } from '../fault.js'
import { MAX_RECORD_BYTES } from '../layout.js'
import { RECORD_TOO_LONG } from '../scanning.js'
import { findFields, valueAt } from './fields.js'
import { isIncidental, maySearch, pathAfter, pathInElement } from './lists.js'
import { severalLists, showsPoints } from './lists.js'
import { notJson, parseJson } from './parse.js'
import type { JsonRecords } from './records.js'

/** The elements of other lists are kept only up to here, to leave room for the rest of a wrapper. */
const MAX_KEPT_LENGTH = MAX_RECORD_BYTES / 2

/** The list whose elements are coming. */
interface OpenList {
  path: string
  /** Whether its elements are records, are being tested for points, or are of no interest. */
  role: 'records' | 'tested' | 'other'
  /** What is left of the option `records` after this list's path, if the option leads into it. */
  rest?: string
  /** How many elements have come, and the length of the wrapper before the first. */
  count: number
  start: number
}

export class Wrapper {
  /** The document so far, without the elements that were read as records. */
  private text = ''
  private list: OpenList | undefined
  /** The keys of the list that this document's records came from. */
  private source: string | undefined
  /** The path of the first list that was found to hold points, in any document. */
  private chosen: string | undefined
  /** Whether this document is a FeatureCollection, whose other members do not count. */
  private isGeoJson = false
  /** The keys of this document's `features`, beside which a reference system may follow. */
  private featuresAt: string[] | undefined
  /** Why the last document could also have been a record, which matters if another follows. */
  private doubt: Fault | undefined

  constructor(
    private readonly records: JsonRecords,
    private readonly out: Collector,
  ) {}

  /** Whether a list should be cut into elements, given whether the first of them is an array. */
  wantsList(keys: string[], ofArrays: boolean): boolean {
    if (keys.length === 0 || this.restOfOption(keys) !== undefined) return true
    return !ofArrays || maySearch(keys, ofArrays)
  }

  /** Starts a list. `before` is the text since the last list, up to this one's first element. */
  openList(keys: string[], before: string): void {
    if (this.doubt) this.out.fail(this.doubt)
    this.append(before)
    const path = keys.join('.')
    const isFeatures = keys.at(-1) === 'features'
    if (isFeatures) this.featuresAt = keys
    if (isFeatures || (keys.length <= 1 && this.list === undefined)) {
      const soFar = this.parse(`${this.text}]${'}'.repeat(keys.length)}`)
      this.isGeoJson ||= path === 'features' || valueAt(soFar, ['type']) === 'FeatureCollection'
      if (isFeatures) this.records.noteSystem(valueAt(soFar, keys.slice(0, -1)))
    }
    const rest = this.restOfOption(keys)
    this.list = { path, role: this.roleOf(keys, rest), rest, count: 0, start: this.text.length }
  }

  addElement(text: string): void {
    const list = this.list!
    const element = this.parse(text)
    if (list.role === 'tested' && showsPoints(element, this.out.settings)) this.choose(list)
    if (list.role === 'records') {
      this.source = list.path
      if (!list.rest) this.records.addRecord(element)
      else this.records.addAt(element, pathInElement(list.rest, list.count))
    } else if (this.text.length + text.length < MAX_KEPT_LENGTH) {
      // The options x and y may name a value inside such a list.
      this.text += this.text.length > list.start ? `,${text}` : text
    }
    list.count++
  }

  /** Ends a document with the text since its last list. */
  endDocument(after: string): void {
    if (this.doubt) this.out.fail(this.doubt)
    const { records, source, featuresAt } = this
    const value = this.parse(this.text + after)
    if (featuresAt) records.noteSystem(valueAt(value, featuresAt.slice(0, -1)))
    if (source === undefined) records.addValue(value)
    // A path with `*` in it may also lead to records that are not in a list.
    else if (this.out.settings.records?.includes('*') && source) records.addValue(value)
    else if (source === this.chosen) this.doubt = this.doubtAbout(value, source)
    this.text = ''
    this.list = this.source = this.featuresAt = undefined
    this.isGeoJson = false
  }

  private roleOf(keys: string[], rest: string | undefined): OpenList['role'] {
    const { records } = this.out.settings
    if (records !== undefined) return rest === undefined ? 'other' : 'records'
    const path = keys.join('.')
    if (path === '' || (path === 'features' && this.chosen === undefined)) return 'records'
    if (this.isGeoJson && path !== 'features') return 'other'
    // Documents that have been read as records keep being read so, whatever lists they hold.
    const readAsRecords = this.records.fields !== undefined && this.chosen === undefined
    return !readAsRecords && maySearch(keys, false) ? 'tested' : 'other'
  }

  private restOfOption(keys: string[]): string | undefined {
    const { records } = this.out.settings
    let rest = records === '.' ? '' : records
    for (const [depth, key] of keys.entries()) {
      // The path of a FeatureCollection stands for its features.
      if (rest === '' && key === 'features' && depth === keys.length - 1) return ''
      rest = rest ? pathAfter(rest, key) : undefined
    }
    return rest
  }

  private choose(list: OpenList): void {
    const { chosen = list.path } = this
    if (chosen !== list.path) this.out.fail(severalLists([chosen, list.path]))
    this.chosen = chosen
    list.role = 'records'
    this.out.missing += list.count
    this.text = this.text.slice(0, list.start)
  }

  /** One document with a point and a list of points is a wrapper. Several may well be records. */
  private doubtAbout(wrapper: unknown, path: string): Fault | undefined {
    const own = findFields(wrapper, this.out.settings)
    if (!own || isIncidental(own)) return undefined
    const problem =
      `each document has a point of its own and a list of points; set the option records ` +
      `(--records) to ${show(path)} for the lists, or to "." for the documents`
    return { code: 'UDC_AMBIGUOUS_INPUT', problem, option: 'records' }
  }

  private append(text: string): void {
    this.text += text
    if (this.text.length > MAX_RECORD_BYTES) this.out.fail(RECORD_TOO_LONG)
  }

  private parse(text: string): unknown {
    const value = parseJson(text, this.out.kept !== undefined)
    if (value !== undefined) return value
    const problem = 'a comma in the JSON has no value on one side'
    return this.out.fail(text.trim() ? notJson(text) : { code: 'UDC_MALFORMED_INPUT', problem })
  }
}
