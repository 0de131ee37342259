import { Readable } from 'node:stream'
import { pipeline } from 'node:stream/promises'
import { expect, test } from 'vitest'
import { parse, udcCover } from '../../lib/index.js'

async function totalOf(text, options, weight = 'people') {
  const [parser, plan] = [
    parse(options),
    udcCover({ radius: 1, weight, maxDiscs: 1, effort: 'fast' }),
  ]
  let total
  plan.on('estimate', (estimate) => (total = estimate.total))
  await pipeline(Readable.from([text]), parser, plan)
  return { total, invalid: parser.invalid }
}

const ndjson = (...weights) =>
  weights.map((people, x) => JSON.stringify({ x, y: 0, people })).join('\n')

test.each([
  ['CSV', 'x,y,People\n0,0,2\n1,0,0.5\n', {}],
  ['CSV with all columns kept', 'x,y,People\n0,0,2\n1,0,0.5\n', { keep: true }],
  ['decimal commas', 'x;y;people\n0,5;0;2\n1;0;0,5\n', {}],
  ['NDJSON', ndjson(2, '0.5'), {}],
])('parse() brings the weights of %s to a plan', async (_, text, options) => {
  expect(await totalOf(text, options)).toEqual({ total: 2.5, invalid: 0 })
})

test.each([
  ['x,y,people\n0,0,2\n,,7\n\n1,0,-3\n2,0,1\n', 5, 'the weight is negative: -3'],
  ['x,y,people\n0,0,2\n1,0,NA\n2,0,1\n', 3, 'the weight is missing'],
  ['x,y,people\n0.5,0,2\n1,0,"1,234"\n2,0,1\n', 3, 'thousands separator'],
  [ndjson(2, 0, 0, 0, 0, undefined, 1), 6, 'the weight is missing'],
])('a bad weight names its line, or is skipped and counted: %j', async (text, line, problem) => {
  await expect(totalOf(text)).rejects.toMatchObject({
    line,
    column: 'people',
    message: expect.stringContaining(problem),
  })
  expect(await totalOf(text, { onInvalid: 'skip' })).toEqual({ total: 3, invalid: 1 })
})

test('a column that is not there is named as the weight', () =>
  expect(totalOf('x,y,pop\n0,0,1\n')).rejects.toThrow(
    'weight is "people", but the columns are "x", "y", "pop"',
  ))
