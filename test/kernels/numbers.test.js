// The kernel for numbers on its own. Through a reader, the slower paths would hide a row that it
// wrongly declined, or its failing to load at all.

import { execFileSync } from 'node:child_process'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { read } from '../formats/read.js'
import { randomFrom, times } from '../support/inputs.js'
import { scanWith } from './support.js'

const FORMS = [
  { name: 'commas', delimiter: ',', mark: '.', swap: 0, ending: '\n' },
  { name: 'y first, with CRLF', delimiter: '\t', mark: '.', swap: 1, ending: '\r\n' },
  { name: 'decimal commas', delimiter: ';', mark: ',', swap: 0, ending: '\n' },
]

/** Numbers whose last digit decides the rounding, and the longest and shortest of each path. */
const EDGES = [
  ...['0', '-0', '-0.000', '007', '000.50', '0.1', '0.30000000000000004'],
  ...['9007199254740991', '9007199254740992', '9007199254740993', '9007199254740995'],
  ...['4503599627370496.5', '4503599627370497.5', '2251799813685248.25', '2251799813685248.26'],
  ...times(12, (i) => '9'.repeat(14 + i)),
  ...times(12, (i) => `0.${'0'.repeat(13 + i)}1`),
  ...times(12, (i) => `1.${'0'.repeat(12 + i)}1`),
]

const digits = (minLength, maxLength) =>
  fc.string({ unit: fc.constantFrom(...'0123456789'), minLength, maxLength, size: 'max' })

/** From `least` to `most` digits, some of them leading zeros, with the mark anywhere or nowhere. */
const numbers = (least, most) =>
  fc
    .tuple(fc.constantFrom('', '-'), digits(least, most), fc.nat(8), fc.nat(most))
    .map(([sign, text, zeros, place]) => {
      const all = text.slice(zeros).padStart(text.length, '0')
      const whole = 1 + (place % all.length)
      return sign + (whole < all.length ? `${all.slice(0, whole)}.${all.slice(whole)}` : all)
    })

describe.each(FORMS)('$name', ({ delimiter, mark, swap, ending }) => {
  const rowOf = (pair) =>
    (swap ? pair.toReversed() : pair).map((text) => text.replaceAll('.', mark)).join(delimiter) +
    ending
  const textOf = (pairs) => pairs.map(rowOf).join('')

  function scan(text, end = text.length) {
    const [between, within] = Buffer.from(delimiter + mark)
    return scanWith(text, end, (kernels, length) =>
      kernels.scanTable(length, 2, swap, 1 - swap, between, within, true),
    )
  }

  /** What a scan gives that takes just these rows. */
  const taking = (pairs) => ({ stop: textOf(pairs).length, coords: pairs.flat().map(Number) })

  /** Returns whether the row was taken. */
  function expectExactOrDeclined(pair) {
    const result = scan(rowOf(pair))
    expect(result, pair.join(' ')).toEqual(taking(result.stop > 0 ? [pair] : []))
    return result.stop > 0
  }

  test('it takes every row of numbers with up to 15 digits', () => {
    const rows = fc.array(fc.tuple(numbers(1, 15), numbers(1, 15)), { minLength: 20 })
    fc.assert(fc.property(rows, (pairs) => void expect(scan(textOf(pairs))).toEqual(taking(pairs))))
  })

  test('among rows with fixed decimals, a row with any one byte changed is exact or declined', () => {
    const fixed = (decimals) =>
      fc
        .tuple(fc.constantFrom('', '-'), digits(1, 15 - decimals), digits(decimals, decimals))
        .map(([sign, whole, rest]) => `${sign}${whole}.${rest}`)
    const counts = fc.integer({ min: 1, max: 14 })
    const rows = fc
      .tuple(counts, counts)
      .chain(([x, y]) => fc.array(fc.tuple(fixed(x), fixed(y)), { minLength: 3 }))
    const changes = fc.constantFrom('', '-', '.', '/', ':', '7', '77', '777')
    const holds = (pairs, axis, place, change) => {
      expect(scan(textOf(pairs))).toEqual(taking(pairs))
      const text = pairs[1][axis]
      pairs[1][axis] = [...text].with(place % text.length, change).join('')
      const result = scan(textOf(pairs))
      const isTaken = result.coords.length > 2
      expect(result).toEqual(taking(isTaken ? pairs : pairs.slice(0, 1)))
      expect(isTaken).toBe(scan(rowOf(pairs[1])).stop > 0)
      if (isTaken) expect(pairs[1][axis]).toMatch(/^-?\d+(\.\d+)?$/)
    }
    fc.assert(fc.property(rows, fc.nat(1), fc.nat(), changes, holds), { numRuns: 1000 })
  })

  test('a longer number is exact or declined, and up to 18 digits seldom declined', () => {
    const share = (least, most) => {
      const pairs = fc.sample(fc.tuple(numbers(least, most), numbers(1, most)), 1500)
      return pairs.filter(expectExactOrDeclined).length / pairs.length
    }
    expect(share(15, 18)).toBeGreaterThan(0.9)
    expect(share(19, 24)).toBeGreaterThan(0)
  })

  test('ties and extremes are exact or declined, and a reader gets them all', async () => {
    const pairs = EDGES.flatMap((text) => [
      [text, '1.5'],
      ['-2', text],
      [text, text],
    ])
    pairs.forEach(expectExactOrDeclined)
    const { coords } = await read(rowOf(['x', 'y']) + textOf(pairs), { decimal: mark })
    expect(coords).toEqual(pairs.flat().map(Number))
  })

  test.each([
    '5.',
    '.5',
    '-.5',
    '-',
    '--1',
    '1-',
    '1.2.3',
    '1..2',
    '',
    '+1',
    '1e3',
    ' 1',
    '1/',
    '1:',
  ])('it stops before a row with %j', (odd) => {
    const plain = ['1.5', '-2']
    expect(scan(textOf([plain, [odd, '3'], plain]))).toEqual(taking([plain]))
    expect(scan(textOf([plain, ['3', odd], plain]))).toEqual(taking([plain]))
  })

  test('it leaves a row that the end cuts short', () => {
    const pairs = [
      ['1.5', '-2'],
      ['-30.25', '4000.125'],
    ]
    const text = textOf(pairs)
    for (let end = rowOf(pairs[0]).length; end < text.length; end++) {
      expect(scan(text, end)).toEqual(taking([pairs[0]]))
    }
  })

  test('a block may end at any byte of a row', () => {
    const rows = times(1200, (i) => [`-${1000 + i}.25`, `${9000 - i}.5`])
    for (let pad = 1; pad <= 15; pad++) {
      for (const first of [
        ['1'.repeat(pad), '1'],
        ['1'.repeat(pad), '1'.repeat(15)],
      ]) {
        const pairs = [first, ...rows]
        expect(scan(textOf(pairs))).toEqual(taking(pairs))
      }
    }
  })

  test('the shortest rows, which give the most output, fit its memory', () => {
    const pairs = times(10_000, (i) => [`${i % 10}`, `${i % 7}`])
    expect(scan(textOf(pairs))).toEqual(taking(pairs))
  })
})

test('without WebAssembly the same numbers are read', () => {
  const random = randomFrom(1)
  const pairs = [...EDGES, ...times(500, () => String(1000 * random()))].map((x) => [x, '-1.25'])
  const script = `
    import { parse } from 'udc-stream'
    const points = await process.stdin.pipe(parse()).toArray()
    const texts = points.flatMap(Object.values).map((value) => Object.is(value, -0) ? '-0' : String(value))
    console.log(JSON.stringify([typeof WebAssembly, texts]))`
  const output = execFileSync(
    process.execPath,
    ['--jitless', '--input-type=module', '-e', script],
    {
      cwd: new URL('../..', import.meta.url),
      input: `x,y\n${pairs.join('\n')}\n`,
      stdio: 'pipe',
    },
  )
  const [webAssembly, texts] = JSON.parse(output)
  expect(webAssembly).toBe('undefined')
  expect(texts.map(Number)).toEqual(pairs.flat().map(Number))
})
