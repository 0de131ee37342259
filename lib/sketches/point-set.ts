import type { ByteReader, ByteWriter } from '../collections/bytes.js'
import { withCapacity } from '../collections/growable.js'
import { Hasher } from '../collections/hash.js'

/** Up to this many pairs, scanning them is faster than keeping a hash table. */
const SCAN_LIMIT = 8
const hasher = new Hasher(0, 0)

/** A set of pairs of finite doubles, with −0 as 0. */
export class PointSet {
  size = 0
  private values = new Float64Array(2)
  /** A hash table with linear probing. An entry is a pair's index plus one, or 0 if it is empty. */
  private table: Uint32Array | undefined = undefined

  /** With `hashed`, the pairs are the halves of hashes, and need no hashing of their own. */
  constructor(private readonly hashed = false) {}

  /** The pairs in order of arrival. Later additions leave this view as it is. */
  get coords(): Float64Array {
    return this.values.subarray(0, 2 * this.size)
  }

  /** Makes room in an empty set for so many pairs, which saves it from growing step by step. */
  reserve(count: number): void {
    if (this.size > 0 || count <= SCAN_LIMIT) return
    this.values = new Float64Array(2 * count)
    this.table = new Uint32Array(2 ** (33 - Math.clz32(count)))
  }

  /** Returns whether the pair is new. */
  add(x: number, y: number): boolean {
    const { table, values } = this
    if (table === undefined) {
      for (let at = 0; at < 2 * this.size; at += 2) {
        if (values[at] === x && values[at + 1] === y) return false
      }
    } else {
      const mask = table.length - 1
      let slot = this.hash(x, y) & mask
      for (; table[slot] !== 0; slot = (slot + 1) & mask) {
        const at = 2 * table[slot] - 2
        if (values[at] === x && values[at + 1] === y) return false
      }
      table[slot] = this.size + 1
    }
    this.append(x, y)
    return true
  }

  /** Where each pair starts in `coords`, sorted by the pairs' values and not by their arrival. */
  ascending(): number[] {
    const { values } = this
    const starts = Array.from({ length: this.size }, (_, i) => 2 * i)
    return starts.sort((a, b) => values[a] - values[b] || values[a + 1] - values[b + 1])
  }

  write(out: ByteWriter): void {
    const { values } = this
    out.u32(this.size)
    for (const at of this.ascending()) {
      out.f64(values[at])
      out.f64(values[at + 1])
    }
  }

  static read(input: ByteReader): PointSet {
    const set = new PointSet()
    for (let left = input.count(16); left > 0; left--) set.add(input.f64(), input.f64())
    return set
  }

  private hash(x: number, y: number): number {
    if (this.hashed) return y | 0
    hasher.point(x, y)
    return hasher.high
  }

  private append(x: number, y: number): void {
    this.values = withCapacity(this.values, 2 * this.size + 2)
    this.values[2 * this.size] = x + 0
    this.values[2 * this.size + 1] = y + 0
    this.size++
    // Every point probes the few sets of hashes, so those are kept sparse to make probing fast.
    const load = this.hashed ? 0.2 : 0.7
    if (this.size > (this.table ? load * this.table.length : SCAN_LIMIT)) this.reindex()
  }

  private reindex(): void {
    const table = new Uint32Array(this.table ? 4 * this.table.length : 8 * SCAN_LIMIT)
    const mask = table.length - 1
    for (let i = 0; i < this.size; i++) {
      let slot = this.hash(this.values[2 * i], this.values[2 * i + 1]) & mask
      while (table[slot] !== 0) slot = (slot + 1) & mask
      table[slot] = i + 1
    }
    this.table = table
  }
}
