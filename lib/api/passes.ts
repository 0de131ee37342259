import { UdcError } from '../errors.js'
import type { Point, PointBatch } from '../points.js'
import { Hasher } from '../collections/hash.js'
import { ENVELOPE_BYTES } from '../snapshot/envelope.js'
import { PointValidator } from './point-validator.js'
import type { Settings } from '../algorithms/settings.js'
import type { SketchEstimate } from './sketch.js'
import { roundAnswer } from '../algorithms/algorithm.js'
import type { ShiftingAlgorithm } from '../algorithms/shifting/framework/index.js'
import { ShiftingState } from '../algorithms/shifting/framework/state.js'

/** Runs an algorithm that needs the same points several times, in any order. */
export class Passes {
  private readonly state: ShiftingState<unknown>
  private readonly hasher: Hasher
  private intake: PointValidator
  private pass = 1
  /** The sum of this pass's hashes, which order leaves as it is, and what the first pass gave. */
  private readonly digest = new Int32Array(2)
  private first?: { records: number; digest: string }

  constructor(
    private readonly settings: Settings,
    algorithm: ShiftingAlgorithm,
  ) {
    const tuned = { ...settings, ...algorithm.tuning(settings) }
    this.state = new ShiftingState(tuned, algorithm.plan(tuned))
    this.hasher = new Hasher(settings.seed, 1)
    this.intake = this.openIntake()
  }

  /** How many points this pass has taken. */
  get records(): number {
    return this.intake.records
  }

  add(input: Point | PointBatch): void {
    this.intake.add(input)
  }

  /** Returns whether to read the points again. */
  async endPass(signal?: AbortSignal): Promise<boolean> {
    this.intake.flush()
    const { records, pass } = this
    const first = (this.first ??= { records, digest: this.digest.join() })
    if (records !== first.records || this.digest.join() !== first.digest) {
      const found = records === first.records ? 'as many, but not the same ones' : records
      const message =
        `the source changed between passes: pass 1 read ${first.records} points and pass ${pass} ` +
        `read ${found}. Each pass must start afresh on the same points`
      throw new UdcError('UDC_SOURCE_CHANGED', message)
    }
    // Always a second pass, so that a source that cannot be read twice fails on every input.
    if (!(await this.state.endPass(signal)) && pass > 1) return false
    this.pass++
    this.digest.fill(0)
    this.intake = this.openIntake()
    return true
  }

  async estimate({ signal }: { signal?: AbortSignal }): Promise<SketchEstimate> {
    const { effort, algorithm } = this.settings
    const bracket = roundAnswer(await this.state.solve({ effort, signal }))
    return { ...bracket, bytes: ENVELOPE_BYTES + this.state.bytes, algorithm }
  }

  private openIntake(): PointValidator {
    const { state, hasher, digest } = this
    const { dimensions } = this.settings
    return new PointValidator(this.settings, (coords, from, to) => {
      state.add(coords, from, to)
      for (let at = from * dimensions; at < to * dimensions; at += dimensions) {
        hasher.point(coords[at], coords[at + dimensions - 1])
        digest[0] += hasher.high
        digest[1] += hasher.low
      }
    })
  }
}
