/**
 * A distinct counter: HyperLogLog (Flajolet, Fusy, Gandouet and Meunier, 2007), with the estimator
 * of Ertl ("New cardinality estimation algorithms for HyperLogLog sketches", 2017), which needs no
 * table of biases. The first bits of a hash choose a register, and each register keeps the highest
 * rank that it has seen, where a rank is one more than a count of leading zeros.
 *
 * While the hashes themselves take less room than the registers would, it keeps them instead, and
 * the count is exact.
 */

import type { Bracket } from '../bracket.js'
import type { ByteReader, ByteWriter } from '../collections/bytes.js'
import type { Hashes, Run } from '../kernels/run.js'
import { PointSet } from './point-set.js'

export interface Count extends Bracket {
  /** Whether the hashes were counted one by one, so that the three figures are equal. */
  exact: boolean
}

/** The relative standard error of m registers is this divided by √m. */
const RELATIVE_ERROR = 1.04

/** The low half of a hash tells ranks apart only up to here. */
const MAX_FLOOR = 31

/** Counts distinct 64-bit hashes, each given as two signed 32-bit halves. */
export class HyperLogLog {
  private hashes: PointSet | undefined = new PointSet(true)
  private registers = new Uint8Array(0)
  /** Every register is at least `floor`, and those before `firstAtFloor` are above it. */
  private floor = 0
  private firstAtFloor = 0

  /** There are 2^`precision` registers of one byte, with `precision` from 6 to 28. */
  constructor(public precision: number) {}

  /** The most that a counter of this precision ever takes. */
  static bytesFor(precision: number): number {
    return 2 ** precision + 5
  }

  /** The least precision at which each bound is within the factor 1 + `error`. */
  static precisionFor(error: number, failureProbability: number): number {
    let precision = 6
    while (halfWidth(precision, failureProbability) > Math.log1p(error)) precision++
    return precision
  }

  get bytes(): number {
    return this.hashes ? 5 + 8 * this.hashes.size : HyperLogLog.bytesFor(this.precision)
  }

  add(high: number, low: number): void {
    if (this.hashes !== undefined) return this.addExactly(this.hashes, high, low)
    const rank = low !== 0 ? Math.clz32(low) + 1 : this.rankBeyondLow(high)
    const index = high >>> (32 - this.precision)
    if (this.registers[index] < rank) this.registers[index] = rank
  }

  /** Adds the hashes of a run. It is much faster than calling `add` for each. */
  addAll(run: Run, hashes: Hashes): void {
    const { highs, lows } = hashes
    const { selected } = run
    // A hash changes nothing if its rank is not above the floor, as with most on a long stream, or if
    // it repeats the one before, as with most on a track.
    const count = run.selectChanges(hashes, -1 >>> this.floor)
    let k = 0
    for (; this.hashes && k < count; k++) this.add(highs[selected[k]], lows[selected[k]])
    const { registers, precision } = this
    while ((k = raiseRegisters(registers, precision, highs, lows, selected, k, count)) < count) {
      this.add(highs[selected[k]], lows[selected[k++]])
    }
    if (!this.hashes) this.raiseFloor()
  }

  /** The result has the lower of the two precisions. */
  merge(other: HyperLogLog): void {
    this.lowerPrecision(other.precision)
    if (other.hashes) return this.addEach(other.hashes)
    this.switchToRegisters()
    this.addRegisters(other.registers, other.precision)
  }

  /** Becomes the counter that it would have been with this precision from the start. */
  lowerPrecision(precision: number): void {
    const { hashes, registers, precision: before } = this
    if (precision >= before) return
    this.precision = precision
    if (hashes) {
      if (8 * hashes.size > 2 ** precision) this.switchToRegisters()
    } else {
      this.registers = new Uint8Array(2 ** precision)
      this.firstAtFloor = 0
      this.addRegisters(registers, before)
    }
  }

  /** Each of the two bounds is wrong with probability at most `failureProbability`. */
  count(failureProbability: number): Count {
    if (this.hashes) {
      const { size } = this.hashes
      return { estimate: size, lower: size, upper: size, exact: true }
    }
    const estimate = this.estimate()
    const factor = Math.exp(halfWidth(this.precision, failureProbability))
    return { estimate, lower: estimate / factor, upper: estimate * factor, exact: false }
  }

  write(out: ByteWriter): void {
    out.u8(this.hashes ? 0 : 1)
    if (!this.hashes) return out.bytes(this.registers)
    const { coords, size } = this.hashes
    out.u32(size)
    for (const at of this.hashes.ascending()) {
      out.u32(coords[at])
      out.u32(coords[at + 1])
    }
  }

  /** Fills an empty counter. */
  read(input: ByteReader): void {
    if (input.u8() === 0) {
      for (let left = input.count(8); left > 0; left--) this.add(input.u32() | 0, input.u32() | 0)
      return
    }
    this.registers = new Uint8Array(input.bytes(2 ** this.precision))
    this.hashes = undefined
    const inRange = this.registers.every((rank) => rank <= 65 - this.precision)
    input.check(inRange, 'a register is out of range')
  }

  /** Takes the registers of a counter whose precision is at least this one's. */
  private addRegisters(theirs: Uint8Array, precision: number): void {
    const { registers } = this
    const extra = precision - this.precision
    for (let i = 0; i < theirs.length; i++) {
      let rank = theirs[i]
      // Such a rank counted on into the bits after the index, of which there are now `extra` more.
      if (rank > 32 && extra > 0) {
        const freed = i << (32 - extra)
        rank = freed === 0 ? rank + extra : 33 + Math.clz32(freed)
      }
      if (registers[i >>> extra] < rank) registers[i >>> extra] = rank
    }
  }

  private raiseFloor(): void {
    const { registers } = this
    while (registers[this.firstAtFloor] > this.floor && this.floor < MAX_FLOOR) {
      if (++this.firstAtFloor < registers.length) continue
      this.firstAtFloor = 0
      this.floor++
    }
  }

  private addExactly(hashes: PointSet, high: number, low: number): void {
    if (hashes.add(high, low) && 8 * hashes.size > 2 ** this.precision) this.switchToRegisters()
  }

  /** The rank of a hash whose low half is 0. The count of zeros goes on into the high half. */
  private rankBeyondLow(high: number): number {
    return 33 + Math.min(Math.clz32(high << this.precision), 32 - this.precision)
  }

  private addEach({ coords }: PointSet): void {
    for (let at = 0; at < coords.length; at += 2) this.add(coords[at] | 0, coords[at + 1] | 0)
  }

  private switchToRegisters(): void {
    const { hashes } = this
    if (!hashes) return
    this.hashes = undefined
    this.registers = new Uint8Array(2 ** this.precision)
    this.addEach(hashes)
  }

  private estimate(): number {
    const m = this.registers.length
    const histogram = new Float64Array(66)
    for (let i = 0; i < m; i++) histogram[this.registers[i]]++
    // Ertl's term for full registers is left out: it matters only near 2^64 distinct hashes.
    let sum = 0
    for (let rank = 65; rank >= 1; rank--) sum = (sum + histogram[rank]) / 2
    return (m * m) / (2 * Math.LN2 * (sum + m * sigma(histogram[0] / m)))
  }
}

/**
 * Adds the selected hashes `from` up to `to`. It stops early at one whose low half is 0, and returns where it
 * stopped. V8 compiles a loop far better if it has no call in it, even one that is seldom made.
 */
function raiseRegisters(
  registers: Uint8Array,
  precision: number,
  highs: Int32Array,
  lows: Int32Array,
  selected: Int32Array,
  from: number,
  to: number,
): number {
  const shift = 32 - precision
  for (; from < to; from++) {
    const zeros = Math.clz32(lows[selected[from]])
    if (zeros === 32) break
    const index = (highs[selected[from]] >>> shift) | 0
    if (registers[index] <= zeros) registers[index] = zeros + 1
  }
  return from
}

/** Ertl's correction for the share `x` of registers that are still empty. */
function sigma(x: number): number {
  if (x === 1) return Infinity
  let sum = x
  for (let weight = 1; x > 1e-30; weight *= 2) {
    x *= x
    sum += x * weight
  }
  return sum
}

/**
 * How far the logarithm of the estimate may be off on each side. That logarithm is close to normal,
 * and a normal variable exceeds √(2 ln(1/2p)) deviations with probability less than p. The bound is
 * not tight, and the difference allows for the skew that a counter with few registers has.
 */
function halfWidth(precision: number, failureProbability: number): number {
  const deviations = Math.sqrt(2 * Math.log(1 / (2 * Math.min(failureProbability, 0.25))))
  return (deviations * RELATIVE_ERROR) / Math.sqrt(2 ** precision)
}
