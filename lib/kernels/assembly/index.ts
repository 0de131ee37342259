// The kernels, in AssemblyScript. ../kernels.ts declares the same names for TypeScript.

export { layOutWindows, locateHexagons, locateInRings, locateSquares, scaleAndShift } from './cells'
export { hashPairs, xorHashes } from './hash'
export { BYTES_READ, POINTS, RUN, TEXT, TEXT_BYTES } from './memory'
export { selectBetween, selectChanges } from './select'
export { scanTable } from './table'
export { MAX_STEPS, scanTemplate, STEPS } from './template'
export { locateGridCells, locateInBands, locateInPlane } from './windows'
