/**
 * The loops that every point passes through, as WebAssembly with vector instructions. They are written
 * in AssemblyScript, in assembly/. Each has a counterpart in JavaScript that defines its result, and
 * that runs where WebAssembly cannot. The two give the same bits.
 */

import { CODE } from './code.js'

/** The functions of assembly/index.ts. Their sources explain the arguments. */
interface Functions {
  scanTable(
    length: number,
    width: number,
    x: number,
    y: number,
    delimiter: number,
    mark: number,
    quoting: boolean,
  ): number
  scanTemplate(length: number, stepCount: number): number
  locateInPlane(
    count: number,
    scale: number,
    rotated: boolean,
    side: number,
    shiftU: number,
    shiftV: number,
  ): void
  locateInBands(
    count: number,
    scale: number,
    height: number,
    colatitudeRounding: number,
    side: number,
    shiftU: number,
    shiftV: number,
  ): void
  locateGridCells(count: number, scale: number, resolution: number): void
  layOutWindows(count: number, side: number, rowPitch: number): void
  scaleAndShift(count: number, scale: number, shiftU: number, shiftV: number): void
  locateHexagons(count: number, inverseWidth: number, inverseHeight: number): void
  locateSquares(count: number, inverseWidth: number): void
  locateInRings(
    count: number,
    ringCount: number,
    cap: number,
    height: number,
    equatorCells: number,
    ringsPerDegree: number,
    capInRings: number,
  ): void
  hashPairs(
    count: number,
    firstValues: number,
    secondValues: number,
    first: number,
    second: number,
    highs: number,
    lows: number,
  ): number
  selectChanges(count: number, highs: number, lows: number, highest: number): number
  selectBetween(count: number, values: number, lowest: number, highest: number): number
  xorHashes(count: number, into: number, other: number): void
}

type Constant = 'BYTES_READ' | 'MAX_STEPS' | 'POINTS' | 'RUN' | 'STEPS' | 'TEXT' | 'TEXT_BYTES'

type Exports = Functions & Record<Constant, { value: number }> & { memory: { buffer: ArrayBuffer } }

/** The functions, with views of the buffers that they read and write. */
export interface Kernels extends Functions {
  text: Uint8Array
  points: Float64Array
  bytesRead: Int32Array
  /** The steps of a template of JSON, and how many of them it can hold. */
  steps: Uint8Array
  maxSteps: number
  /** The memory of run.ts. */
  run: Uint8Array
}

/** The parts of this global that are used here. Node's types do not declare it. */
declare const WebAssembly: {
  Module: new (code: Uint8Array) => object
  Instance: new (module: object) => { exports: Exports }
}

let loaded: Kernels | undefined | null = null

/**
 * Loads the kernels on first use. It gives undefined where they cannot run: under `--jitless`, without
 * vector instructions, with too little address space, or on a page that forbids WebAssembly.
 */
export function loadKernels(): Kernels | undefined {
  if (loaded !== null) return loaded
  let exports: Exports
  try {
    const text = atob(CODE)
    const code = new Uint8Array(text.length).map((_, at) => text.charCodeAt(at))
    exports = new WebAssembly.Instance(new WebAssembly.Module(code)).exports
  } catch {
    return (loaded = undefined)
  }
  const { buffer } = exports.memory
  return (loaded = {
    ...exports,
    text: new Uint8Array(buffer, exports.TEXT.value, exports.TEXT_BYTES.value),
    points: new Float64Array(buffer, exports.POINTS.value),
    bytesRead: new Int32Array(buffer, exports.BYTES_READ.value, 1),
    steps: new Uint8Array(buffer, exports.STEPS.value),
    maxSteps: exports.MAX_STEPS.value,
    run: new Uint8Array(buffer, exports.RUN.value),
  })
}
