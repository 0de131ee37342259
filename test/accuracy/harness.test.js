// The benchmarks are only as good as their known optima and their baselines.
import { execFileSync } from 'node:child_process'
import { createReadStream } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { expect, test } from 'vitest'
import { hexagonalCount, liuLu } from '../../bench/baselines.js'
import { INPUTS } from '../../bench/inputs.js'
import { plant, randomFrom } from '../../bench/planted.js'
import { multiPass, parse } from '../../lib/index.js'
import { scratch } from '../support/scratch.js'

const { directory } = scratch()
const pairs = (coords) =>
  Array.from({ length: coords.length / 2 }, (_, i) => [coords[2 * i], coords[2 * i + 1]])

function uniform(count, side) {
  const random = randomFrom(1)
  return Float64Array.from({ length: 2 * count }, () => side * random())
}

test.each(['even', 'skewed', 'towns', 'track'])('%s has the optimum planted', async (shape) => {
  for (const metric of ['l2', 'linf']) {
    const { optimum, batches } = plant({ shape, discs: 300, points: 1200 })
    const bracket = await multiPass(batches, { algorithm: 'adaptive', metric })
    expect(bracket).toMatchObject({ lower: optimum, upper: optimum, points: 1200, confidence: 1 })
  }
  const [{ coords }] = plant({ shape, discs: 300, points: 1200, dimensions: 1 }).batches()
  const starts = []
  for (const x of coords.sort()) if (!(x <= starts.at(-1) + 2)) starts.push(x)
  expect(starts).toHaveLength(300)
})

test.each(['even', 'lonlat', 'wide', 'ndjson', 'line'])('%s keeps it in a file', async (name) => {
  const { radius, known } = INPUTS[name]
  const file = join(directory, name)
  const generator = fileURLToPath(new URL('../../bench/generate.js', import.meta.url))
  execFileSync(process.execPath, [generator, name, '1500', file])
  const open = () => createReadStream(file).pipe(parse())
  const bracket = await multiPass(open, { algorithm: 'adaptive', radius })
  expect([bracket.points, bracket.lower, bracket.upper]).toEqual([1500, ...known(1500)])
})

test('Liu–Lu covers, with as many discs as stabbing by right ends gives', () => {
  const coords = uniform(2000, 40)
  const points = pairs(coords)
  const centres = pairs(liuLu(coords, 1))
  const covered = ([x, y]) => centres.some(([a, b]) => Math.hypot(x - a, y - b) <= 1 + 1e-9)
  expect(points.every(covered)).toBe(true)

  const bottom = Math.min(...points.map(([, y]) => y))
  const counts = [0, 1, 2, 3, 4, 5].map((shift) => {
    const intervals = points.map(([x, y]) => {
      const level = (y - bottom) / Math.sqrt(3) + shift / 6
      const reach = Math.sqrt(1 - 3 * ((level % 1) - 0.5) ** 2)
      return [x - reach, x + reach].map((end) => end + 100 * Math.floor(level))
    })
    const stabs = []
    for (const [left, right] of intervals.sort((a, b) => a[1] - b[1])) {
      if (!(left <= stabs.at(-1))) stabs.push(right)
    }
    return stabs.length
  })
  expect(centres).toHaveLength(Math.min(...counts))
})

test('a hexagonal lattice takes a disc for each hexagon of area, and some for the border', () => {
  const hexagons = 50 ** 2 / (1.5 * Math.sqrt(3))
  const count = hexagonalCount(uniform(100_000, 50), 1)
  expect(count).toBeGreaterThan(hexagons)
  expect(count).toBeLessThan(1.1 * hexagons)
})
