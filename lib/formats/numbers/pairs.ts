// The fastest path, for the commonest input by far: rows of just two bare numbers. It drives
// pairs.wat, which scripts/assemble.js turns into the module imported here.

import type { Collector } from '../collector.js'
import { CODE } from './pairs.wat.js'
import { TENS } from './scan-number.js'

/** Where things lie in the memory of pairs.wat. A block and its points fit the processor's cache. */
const TEXT = 512
const BLOCK = 2 ** 14
const OUT = 2 ** 15

interface Kernel {
  bytes: Uint8Array
  points: Float64Array
  scan(out: number, delimiter: number, mark: number, swap: number): [row: number, outEnd: number]
}

/** What is used of the global, which Node's types do not declare. */
declare const WebAssembly: {
  Module: new (code: Uint8Array) => object
  Instance: new (module: object) => {
    exports: Pick<Kernel, 'scan'> & { memory: { buffer: ArrayBuffer } }
  }
}

/** Null where it cannot run: under `--jitless`, without SIMD, or with little address space. */
let kernel: Kernel | null | undefined

function load(): Kernel | null {
  try {
    const module = new WebAssembly.Module(Buffer.from(CODE, 'base64'))
    const { memory, scan } = new WebAssembly.Instance(module).exports
    const bytes = new Uint8Array(memory.buffer).fill(255, 32, 64).fill(15, 96, 128)
    // Adding 80 takes the digits to the ten least signed bytes, of which −119 is the last.
    bytes.fill(80, 128, 144).fill(-119, 144, 160)
    // Pairs of lanes, (1, 10), (100, 1) and (10000, 1), that join digits into ever longer numbers.
    const factors = [0x0a010a01, 0x10064, 0x12710]
    factors.forEach((word, k) => new Int32Array(memory.buffer, 160 + 16 * k, 4).fill(word))
    new Float64Array(memory.buffer, 256).set(TENS)
    return { bytes, points: new Float64Array(memory.buffer, OUT), scan }
  } catch {
    return null
  }
}

/**
 * Reads such rows into room that `out` already has, and returns where it stopped. It may stop at any
 * row, even the first. `swap` is 1 if y comes first.
 */
export function scanPairs(
  bytes: Uint8Array,
  at: number,
  end: number,
  delimiter: number,
  mark: number,
  swap: number,
  out: Collector,
): number {
  if (kernel === undefined) kernel = load()
  // A short first block wastes little on rows of another form.
  for (let size = 256; kernel && at < end; size = BLOCK) {
    const length = Math.min(size, end - at)
    kernel.bytes.set(new Uint8Array(bytes.buffer, bytes.byteOffset + at, length), TEXT)
    kernel.bytes[TEXT + length] = 0
    const [row, outEnd] = kernel.scan(OUT, delimiter, mark, 8 * swap)
    if (row === TEXT) break
    out.coords.set(kernel.points.subarray(0, (outEnd - OUT) / 8), out.length)
    out.length += (outEnd - OUT) / 8
    at += row - TEXT
  }
  return at
}
