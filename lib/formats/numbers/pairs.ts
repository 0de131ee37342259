// The fastest path, for the commonest input: rows of just two unquoted numbers. The work is done in
// WebAssembly by pairs.wat, which scripts/assemble.js turns into the module imported here.

import type { Collector } from '../collector.js'
import { CODE } from './pairs.wat.js'
import { TENS } from './scan-number.js'

/** The offsets of the text and of the points in the memory of pairs.wat, which shows its map. */
const TEXT = 512
const OUT = 2 ** 15
/** The bytes of text per call. A block and its points fit in the CPU's cache. */
const BLOCK = 2 ** 14
/** The first block is short, so that little is copied in vain if the rows have another form. */
const FIRST_BLOCK = 256

interface Kernel {
  bytes: Uint8Array
  points: Float64Array
  scan(out: number, delimiter: number, mark: number, swap: number): [row: number, outEnd: number]
}

/** The parts of this global that are used here. Node's types do not declare it. */
declare const WebAssembly: {
  Module: new (code: Uint8Array) => object
  Instance: new (module: object) => {
    exports: Pick<Kernel, 'scan'> & { memory: { buffer: ArrayBuffer } }
  }
}

/**
 * The kernel is loaded on first use, and keeps nothing between calls. It is null where it cannot
 * run: under `--jitless`, without SIMD, or with too little address space.
 */
let kernel: Kernel | null | undefined

function load(): Kernel | null {
  try {
    const module = new WebAssembly.Module(Buffer.from(CODE, 'base64'))
    const { memory, scan } = new WebAssembly.Instance(module).exports
    const bytes = new Uint8Array(memory.buffer).fill(255, 32, 64).fill(15, 96, 128)
    // Adding 80 to a digit gives a signed byte from −128 to −119, so one comparison finds the rest.
    bytes.fill(80, 128, 144).fill(-119, 144, 160)
    // The factors (1, 10), (100, 1) and (10000, 1) join neighbouring lanes into ever longer numbers.
    const factors = [0x0a010a01, 0x10064, 0x12710]
    factors.forEach((word, k) => new Int32Array(memory.buffer, 160 + 16 * k, 4).fill(word))
    new Float64Array(memory.buffer, 256).set(TENS)
    return { bytes, points: new Float64Array(memory.buffer, OUT), scan }
  } catch {
    return null
  }
}

/**
 * Reads rows of two numbers into `out`, which must already have room for them, and returns where it
 * stopped. It may decline any row, even the first. `swap` is 1 if y comes first, and otherwise 0.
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
  for (let size = FIRST_BLOCK; kernel && at < end; size = BLOCK) {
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
