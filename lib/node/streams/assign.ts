/** `assign`: the stream that labels each point with the disc that covers it. */

import { addAbortSignal } from 'node:stream'
import { Transform } from 'readable-stream'
import { Assigner, discSettings, indexCentres } from '../../api/assigner.js'
import { checkNames, type SketchOptions } from '../../api/options.js'
import { invalidOption } from '../../errors.js'
import type { Target } from '../../formats/settings.js'
import { isBatch, type Point, type PointBatch } from '../../points.js'
import { TARGET } from './target.js'

export interface AssignOptions extends Pick<SketchOptions, 'metric' | 'dimensions' | 'signal'> {
  /** The radius of the cover's discs. */
  radius: number | string
  /** Where to put the index of the disc. Default `'disc'`. */
  field?: string
}

export interface AssignTransform extends Transform {
  /** How many points so far lay in no disc. */
  readonly uncovered: number
}

/** Writing the disc to one of these fields would damage a point, an array or a batch. */
const RESERVED_FIELDS = /^(?:x|y|lon|lat|coords|dimensions|geographic|length|__proto__|\d*)$/

class AssignStream extends Transform implements AssignTransform {
  uncovered = 0
  readonly [TARGET]: Target
  private readonly assigner: Assigner
  private readonly field: string
  /** The disc of each point in the input that is being transformed. */
  private readonly discs: number[] = []

  constructor(centres: Iterable<Point> | PointBatch, options: AssignOptions) {
    const { field = 'disc', ...others } = options ?? {}
    checkNames(others)
    // The default of the other stages would quietly measure against discs of another size.
    if (options?.radius === undefined) throw invalidOption('radius', 'that of the cover', undefined)
    if (typeof field !== 'string' || RESERVED_FIELDS.test(field)) {
      throw invalidOption('field', 'a name that no point or batch needs', field)
    }
    const settings = discSettings(others)
    super({ objectMode: true })
    this[TARGET] = settings
    this.field = field
    this.assigner = new Assigner(indexCentres(centres, settings), settings, (disc) => {
      this.discs.push(disc)
      if (disc < 0) this.uncovered++
    })
    if (options.signal) addAbortSignal(options.signal, this)
  }

  override _transform(
    input: Point | PointBatch,
    _encoding: string,
    done: (error: Error | null, output?: object) => void,
  ): void {
    const { discs, field } = this
    discs.length = 0
    try {
      this.assigner.add(input)
    } catch (error) {
      return done(error as Error)
    }
    const disc = isBatch(input) ? Int32Array.from(discs) : discs[0]
    const isList = Array.isArray(input) || ArrayBuffer.isView(input)
    const copy = isList ? Object.assign((input as number[]).slice(), input) : { ...input }
    done(null, Object.assign(copy, { [field]: disc }))
  }
}

/**
 * Passes on a copy of each point with `disc`, the index in `centres` of the nearest disc that
 * covers it, or −1. An array stays an array, with `disc` as a property. In a batch `disc` is an
 * `Int32Array`.
 *
 * @example
 * const stage = assign([{ x: 0, y: 0 }], { radius: 5 })
 * stage.end({ x: 3, y: 4, name: 'a' })
 * stage.read() // { x: 3, y: 4, name: 'a', disc: 0 }
 */
export function assign(
  centres: Iterable<Point> | PointBatch,
  options: AssignOptions,
): AssignTransform {
  return new AssignStream(centres, options)
}
