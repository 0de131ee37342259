import { describe, expect, test } from 'vitest'
import { resolveSettings } from '../../lib/api/options.js'
import { spaceOf } from '../../lib/algorithms/settings.js'
import { latticeFor } from '../../lib/geometry/lattice.js'
import { columnOf, interleave, rowOf } from '../../lib/geometry/morton.js'
import { sinAtLeast } from '../../lib/geometry/sphere.js'
import { blob, randomFrom, times, TURN } from '../support/inputs.js'
import { globe, WORLDS } from '../support/worlds.js'

const PAIRS = 3000

describe.each([...WORLDS, globe(100_000, [180, 0])])('$name', (world) => {
  const space = spaceOf(resolveSettings(world.options))
  const random = randomFrom(1)
  /** What rounding may add to a distance, in radii. */
  const rounding = 4 * space.roundingError(...world.origin) + 1e-12
  const points = blob(world, world.origin, PAIRS, 40, random)
  const nearby = (point, most) => world.step(point, TURN * random(), most * random())

  test('a frame keeps the unit circle, and goes back', () => {
    const frame = space.frame(...world.origin)
    const [both, back] = [new Float64Array(6), new Float64Array(2)]
    const wrong = points.filter((point) => {
      frame.embed(...point, both, 0)
      frame.embed(...world.step(point, TURN * random(), 1), both, 3)
      frame.project(both[0], both[1], both[2], back, 0)
      const gaps = times(3, (axis) => Math.abs(both[axis] - both[3 + axis]))
      const length = space.shape.kind === 'square' ? Math.max(...gaps) : Math.hypot(...gaps)
      return !(Math.abs(length - 1) <= rounding && world.distance(point, back) <= rounding)
    })
    expect(wrong).toEqual([])
  })

  describe.each([2, 8, 26])('windows of side %i', (side) => {
    const tiling = space.tiling(side, random(), random())
    const locate = (point) => {
      const place = new Float64Array(4)
      tiling.locate(Float64Array.from(point), 0, 1, place)
      return { key: [place[0], place[1]], u: place[2], v: place[3] }
    }
    const pointAt = (key, u, v) => {
      const point = new Float64Array(2)
      tiling.pointAt(key, u, v, point)
      return point
    }

    test('a point is where its chart says, and in the disc of its lattice cell', () => {
      const lattice = latticeFor(space.shape)
      const wrong = points.filter((point) => {
        const { key, u, v } = locate(point)
        const [left, bottom] = [key[0] * side, key[1] * tiling.rowPitch]
        const cell = new Float64Array(2)
        lattice.locate(left + u, bottom + v, cell, 0)
        const [column, row] = cell
        const { height } = lattice
        const centre = pointAt(key, lattice.centreU(column, row) - left, row * height - bottom)
        const [moved, reach] = [pointAt(key, u, v), centre].map((to) => world.distance(point, to))
        return !(moved <= rounding && reach <= 1)
      })
      expect(wrong).toEqual([])
    })

    test('a near point of another window is past the clearance, and among those around', () => {
      const wrong = points.filter((point) => {
        const other = nearby(point, 4)
        const [{ key, u, v }, there] = [locate(point), String(locate(other).key)]
        if (String(key) === there) return false
        const distance = world.distance(point, other) + rounding
        const around = tiling.windowsNear(key, u, v, distance).map(String)
        return !(tiling.clearance(key, u, v) <= distance && around.includes(there))
      })
      expect(wrong).toEqual([])
    })

    test('a chart never shrinks a distance, and lengthens it by at most the stretch', () => {
      const norm = space.shape.kind === 'square' ? Math.max : Math.hypot
      const wrong = points.filter((point) => {
        const other = nearby(point, 1)
        const [a, b] = [locate(point), locate(other)]
        if (String(a.key) !== String(b.key)) return false
        const [du, dv] = [Math.abs(a.u - b.u), Math.abs(a.v - b.v)]
        const [least, most] = [norm(du / tiling.maxStretch(a.key), dv), norm(du, dv)]
        const distance = world.distance(point, other)
        return !(least <= distance + rounding && distance <= most + rounding)
      })
      expect(wrong).toEqual([])
    })
  })
})

test('sinAtLeast is a little above the sine', () => {
  const excess = times(2000, (i) => ((i + 1) / 2000) * (Math.PI / 2)).map(
    (x) => sinAtLeast(x) / Math.sin(x) - 1,
  )
  expect(Math.min(...excess)).toBeGreaterThan(-4e-16)
  expect(Math.max(...excess)).toBeLessThan(4e-6)
})

test('a cell number gives back its column and row, and halves the column first', () => {
  const random = randomFrom(1)
  for (let i = 0; i < 500; i++) {
    const [column, row] = times(2, () => Math.floor(random() * 2 ** 15))
    const cell = interleave(column, row)
    expect([columnOf(cell), rowOf(cell)]).toEqual([column, row])
    expect(cell & ~1).toBe(interleave(column & ~1, row))
    expect(cell >>> 2).toBe(interleave(column >>> 1, row >>> 1))
  }
})
