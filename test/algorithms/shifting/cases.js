import fc from 'fast-check'
import { createSketch, multiPass } from '../../../lib/index.js'
import { randomFrom } from '../../support/inputs.js'

const squares = (options, ratio) => ['l1', 'linf'].map((metric) => [{ ...options, metric }, ratio])

/** Options, and the ratio that docs/algorithms.md gives for them before sampling. */
export const COVERS = [
  [{ algorithm: 'lattice' }, 7],
  [{ algorithm: 'lattice', lattice: 'square' }, 9],
  [{ algorithm: 'lattice', shifts: 'all' }, 5.68],
  [{ algorithm: 'lattice', shifts: 'random' }, 5.22],
  [{ algorithm: 'lattice', shifts: 'random', lattice: 'square' }, 2 * Math.PI],
  ...squares({ algorithm: 'lattice' }, 4),
  [{ algorithm: 'lattice', dimensions: 1 }, 2],
  [{ algorithm: 'lattice', dimensions: 3 }, 27],
  [{ algorithm: 'lattice', dimensions: 3, metric: 'linf' }, 8],
  [{ algorithm: 'coreset' }, 3 * (3 / 2) ** 2],
  [{ algorithm: 'coreset', windowSize: 4 }, 3 * (5 / 4) ** 2],
  [{ algorithm: 'coreset', windowSize: 8, shifts: 'random' }, 3 * (1 + 2 * ((9 / 8) ** 2 - 1))],
  [{ algorithm: 'coreset', dimensions: 3 }, Infinity],
  [{ algorithm: 'intervals', dimensions: 1 }, 3 / 2],
  ...squares({ algorithm: 'strips' }, 3),
  ...squares({ algorithm: 'two-pass' }, 3),
  ...squares({ algorithm: 'multi-pass', windowSize: 5 }, 2 * (1 + 1 / 5)),
  [{ algorithm: 'multi-pass', dimensions: 1, windowSize: 8 }, 1 + 1 / 8],
]

export const GRAPHS = [
  [{ algorithm: 'coreset', problem: 'independent-set', windowSize: 2 }, 4 * 2 ** 2],
  [{ algorithm: 'coreset', problem: 'independent-set', windowSize: 4 }, 4 * (4 / 3) ** 2],
  [{ algorithm: 'coreset', problem: 'dominating-set', windowSize: 1 }, 7 * 3 ** 2],
  [{ algorithm: 'coreset', problem: 'dominating-set', windowSize: 4 }, 7 * (3 / 2) ** 2],
]

export const isOnePass = ({ algorithm }) => !algorithm.endsWith('-pass')

/** Takes an array of points or a batch. */
export function estimateOf(input, options) {
  const source = Array.isArray(input) ? input : [input]
  if (!isOnePass(options)) return multiPass(() => source, options)
  const sketch = createSketch(options)
  for (const item of source) sketch.add(item)
  return sketch.estimate()
}

/** A few points close together: anywhere, or on the borders of cells and exactly 2 apart. */
export function fewPoints(dimensions = 2) {
  const reach = dimensions === 1 ? 12 : 4
  const anywhere = fc.noBias(fc.integer({ min: -1e6, max: 1e6 })).map((n) => (n * reach) / 1e6)
  const halves = fc.integer({ min: -2 * reach, max: 2 * reach }).map((n) => n / 2)
  const borders = fc.integer({ min: -reach / 2, max: reach / 2 }).map((n) => 2 * n * (1 + 1e-9))
  const crowded = anywhere.map((value) => value / 3)
  const sets = [anywhere, halves, crowded].map((value) => pointsOf(value, dimensions))
  return { plain: fc.oneof(...sets), borders: pointsOf(borders, dimensions) }
}

function pointsOf(value, length) {
  return fc.array(fc.array(value, { minLength: length, maxLength: length }), { maxLength: 9 })
}

/**
 * `count` clusters that each fit in a unit disc of the metric, around witnesses more than 2 apart:
 * the cover and the independent set both have optimum `count`.
 */
export function planted(count, each, { dimensions = 2, metric = 'l2' } = {}, seed = 1) {
  const random = randomFrom(seed)
  const across = Math.ceil(count ** (1 / dimensions))
  const norm = { l1: dimensions, l2: Math.sqrt(dimensions), linf: 1 }[metric]
  const coords = new Float64Array(count * each * dimensions)
  for (let i = 0; i < count; i++) {
    for (let axis = 0; axis < dimensions; axis++) {
      const step = (Math.floor(i / across ** axis) % across) - across / 2
      const witness = 3.1 * step + random()
      const centre = witness + (2 * random() - 1) / norm
      for (let j = 0; j < each; j++) {
        coords[(j * count + i) * dimensions + axis] = j
          ? centre + (2 * random() - 1) / norm
          : witness
      }
    }
  }
  return { coords, dimensions }
}

export const range = (count, item) => Array.from({ length: count }, (_, i) => item(i))

export const circle = (count, radius, [x, y] = [0, 0]) =>
  range(count, (i) =>
    [Math.cos, Math.sin].map((f, axis) => [x, y][axis] + radius * f((2 * Math.PI * i) / count)),
  )

/** Maps points so that their L1 distances are the L∞ distances that they had. */
export const rotated = (points) => points.map(([u, v]) => [(u + v) / 2, (u - v) / 2])

export const square = (x, y) => [-1, 1].flatMap((a) => [-1, 1].map((b) => [x + a, y + b]))
