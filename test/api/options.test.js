import { expect, test } from 'vitest'
import { checkNames, resolveSettings } from '../../lib/api/options.js'
import { openSketch } from '../../lib/api/sketch.js'

test('fills in the defaults, and leaves those of the algorithms to them', () => {
  expect(resolveSettings()).toEqual({
    radius: 1,
    sphere: false,
    metric: 'l2',
    takesLonLat: false,
    dimensions: 2,
    problem: 'cover',
    algorithm: 'adaptive',
    maxBytes: 4 * 2 ** 20,
    confidence: 0.99,
    effort: 'balanced',
    seed: 0,
  })
})

test.each([
  ['radius', '1.1km', 1100],
  ['radius', ' 2 NMI ', 3704],
  ['radius', '1mi', 1609.344],
  ['maxBytes', '64KiB', 65_536],
  ['maxBytes', '1.5mb', 1_500_000],
  ['maxBytes', '70000', 70_000],
])('reads %s %j as %d', (option, text, value) => {
  expect(resolveSettings({ [option]: text })[option]).toBe(value)
})

test.each([
  ['radius', null],
  ['radius', '5'],
  ['radius', '1001km'],
  ['maxBytes', '63KiB'],
  ['epsilon', 0],
  ['windowSize', 1.5],
  ['lattice', 'round'],
  ['shifts', 'some'],
  ['sampler', 'top-k'],
])('refuses %s %j, whichever algorithm is chosen', (option, value) => {
  expect(() => resolveSettings({ [option]: value })).toThrow(
    expect.objectContaining({ code: 'UDC_INVALID_OPTION', option, value }),
  )
})

test("a stage's own option is accepted and suggested by that stage alone", () => {
  const own = { colour: (value) => value }
  const restore = openSketch({ colour: 'red' }, own).toBytes()
  expect(openSketch({ colour: 'blue', restore }, own).toBytes()).toEqual(openSketch().toBytes())
  expect(() => checkNames({ color: 'red' }, own)).toThrow(/"color"; the options are .*, colour$/)
  expect(() => openSketch({ colour: 'red' })).toThrow('there is no option "colour"')
})
