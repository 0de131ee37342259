import { expect, test } from 'vitest'
import { rasterPacking } from '../../../lib/solver/lower/raster/packing.js'
import { runTask } from '../../../lib/runtime/scheduler.js'
import { randomFrom, times } from '../../support/inputs.js'

const SIDE = 8

/** Which cells hold a point, by their place in the window from 0 to 1. */
const FILLS = {
  full: () => true,
  speckled: (u, v, random) => random() < 0.4,
  sparse: (u, v, random) => random() < 0.01,
  borders: (u, v) => Math.max(Math.abs(u - 0.5), Math.abs(v - 0.5)) > 0.46,
  stripes: (u, v) => (4 * (u + v)) % 1 < 0.2,
}

async function packed(fill, [columns, rows], shape, random, effort) {
  const occupied = Uint8Array.from({ length: columns * rows }, (_, at) =>
    FILLS[fill](((at % columns) + 0.5) / columns, (Math.floor(at / columns) + 0.5) / rows, random),
  )
  const cells = Int32Array.from(occupied.keys()).filter((at) => occupied[at])
  const cellColumns = cells.map((at) => at % columns)
  const cellRows = cells.map((at) => Math.floor(at / columns))
  const raster = { cellColumns, cellRows, columns, rows, side: SIDE, ...shape }
  const weights = new Float64Array(occupied.length)
  const found = await runTask(rasterPacking(raster, effort))
  expect(found.every((weight) => weight >= 0)).toBe(true)
  found.forEach((weight, k) => (weights[cells[k]] = weight))
  return { columns, rows, weights }
}

/** The weight of every cell that the disc touches, since its point may be anywhere in it. */
function load({ columns, rows, weights }, { square, reachU, reachV }, u, v) {
  const gap = (centre, cell, count) =>
    Math.max(0, (cell * SIDE) / count - centre, centre - ((cell + 1) * SIDE) / count)
  let sum = 0
  for (let row = 0; row < rows; row++) {
    const dv = gap(v, row, rows) / reachV
    for (let column = 0; dv <= 1 && column < columns; column++) {
      const du = gap(u, column, columns) / reachU
      if (du <= 1 && (square || du * du + dv * dv <= 1)) sum += weights[row * columns + column]
    }
  }
  return sum
}

const EFFORTS = [
  { steps: 1, centresPerRadius: 32 },
  { steps: 30, centresPerRadius: 64 },
]

const GRIDS = [
  [32, 32],
  [32, 64],
  [64, 128],
  [128, 128],
]

test.each([
  { square: false, reachU: 1.002, reachV: 1.002 },
  { square: false, reachU: 1.3, reachV: 1.002 },
  { square: true, reachU: 1.002, reachV: 1.002 },
])('no disc holds more than 1 of four windows that meet at a corner: %j', async (shape) => {
  const random = randomFrom(1)
  const names = Object.keys(FILLS)
  let fullest = 0
  for (let trial = 0; trial < 10; trial++) {
    const windows = []
    for (let k = 0; k < 4; k++) {
      // First the same fill all round, and then mixed ones.
      const fill = names[(trial + (trial < 5 ? 0 : k)) % 5]
      windows.push(
        await packed(fill, GRIDS[(trial + k) % 4], shape, random, EFFORTS[(trial >> 1) % 2]),
      )
    }
    for (let disc = 0; disc < 1500; disc++) {
      const [u, v] = times(2, () => 1.2 * SIDE * (2 * random() - 1) ** 3)
      const loads = windows.map((w, k) => load(w, shape, u + SIDE * (k & 1), v + SIDE * (k >> 1)))
      fullest = Math.max(fullest, loads[0] + loads[1] + loads[2] + loads[3])
    }
  }
  expect(fullest).toBeLessThanOrEqual(1)
  expect(fullest).toBeGreaterThan(0.95)
})

/** A window's weight as a part of its area over that of a disc, which no packing of it exceeds by much. */
async function density(fill, grid, effort) {
  const shape = { square: false, reachU: 1, reachV: 1 }
  const { weights } = await packed(fill, grid, shape, randomFrom(1), effort)
  return weights.reduce((a, b) => a + b) / (SIDE ** 2 / Math.PI)
}

test('a full window weighs nearly its area over that of a disc', async () => {
  const part = await density('full', [128, 128], EFFORTS[0])
  expect(part).toBeGreaterThan(0.8)
  expect(part).toBeLessThan(1)
})

test('optimising the masses gains much where the points are scattered', async () => {
  const [evened, optimised] = await Promise.all(
    [0, 30].map((steps) => density('sparse', [512, 512], { steps, centresPerRadius: 64 })),
  )
  expect(optimised).toBeGreaterThan(1.05 * evened)
  expect(optimised).toBeGreaterThan(0.8)
})
