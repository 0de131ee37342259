/**
 * Runs the algorithms that read their input several times. Their brackets hold only if every pass
 * sees the same points, so each pass is compared with the first by its count and a checksum.
 */

import { roundAnswer } from '../algorithms/algorithm.js'
import type { Settings } from '../algorithms/settings.js'
import type { ShiftingAlgorithm } from '../algorithms/shifting/framework/index.js'
import { ShiftingState } from '../algorithms/shifting/framework/state.js'
import { Hasher } from '../collections/hash.js'
import { UdcError } from '../errors.js'
import type { Point, PointBatch } from '../points.js'
import { ENVELOPE_BYTES } from '../snapshot/envelope.js'
import { PointValidator } from './point-validator.js'
import type { SketchEstimate } from './sketch.js'

/** Runs an algorithm that needs the same points several times, in any order. */
export class Passes {
  private readonly state: ShiftingState<unknown>
  private readonly hasher: Hasher
  private validator: PointValidator
  private pass = 1
  /** The sum of the hashes of this pass's points. Being a sum, it does not depend on their order. */
  private readonly checksum = new Int32Array(2)
  private firstPass?: { records: number; checksum: string }

  constructor(
    readonly settings: Settings,
    algorithm: ShiftingAlgorithm,
  ) {
    const tuned = { ...settings, ...algorithm.tuning(settings) }
    this.state = new ShiftingState(tuned, algorithm.plan(tuned))
    this.hasher = new Hasher(settings.seed, 1)
    this.validator = this.createValidator()
  }

  /** How many points this pass has taken. */
  get records(): number {
    return this.validator.records
  }

  add(input: Point | PointBatch): void {
    this.validator.add(input)
  }

  /** Returns whether to read the points again. */
  async endPass(signal?: AbortSignal): Promise<boolean> {
    this.validator.flush()
    const { records, pass } = this
    const first = (this.firstPass ??= { records, checksum: this.checksum.join() })
    if (records !== first.records || this.checksum.join() !== first.checksum) {
      const found = records === first.records ? 'as many, but not the same ones' : records
      const message =
        `the source changed between passes: pass 1 read ${first.records} points and pass ${pass} ` +
        `read ${found}. Each pass must start afresh on the same points`
      throw new UdcError('UDC_SOURCE_CHANGED', message)
    }
    // There is always a second pass, even if the algorithm needs none. A source that cannot be read
    // twice then fails on every input, and not only on large ones.
    if (!(await this.state.endPass(signal)) && pass > 1) return false
    this.pass++
    this.checksum.fill(0)
    this.validator = this.createValidator()
    return true
  }

  async estimate({ signal }: { signal?: AbortSignal }): Promise<SketchEstimate> {
    const { effort, algorithm } = this.settings
    const answer = roundAnswer(await this.state.solve({ effort, signal }))
    return { ...answer, bytes: ENVELOPE_BYTES + this.state.bytes, algorithm }
  }

  private createValidator(): PointValidator {
    const { state, hasher, checksum } = this
    const { dimensions } = this.settings
    return new PointValidator(this.settings, (coords, from, to) => {
      state.add(coords, from, to)
      for (let at = from * dimensions; at < to * dimensions; at += dimensions) {
        hasher.point(coords[at], coords[at + dimensions - 1])
        checksum[0] += hasher.high
        checksum[1] += hasher.low
      }
    })
  }
}
