// Covers and brackets of points in memory. Times leave out loading. With a number for a radius,
// degrees are taken as a plane.
import { multiPass } from 'udc-stream'
import { hexagonalCount } from '../baselines.js'
import { load } from '../datasets.js'
import { race } from '../race.js'
import { BRACKET, COST, fixed, table, target, whole } from '../report.js'

const REAL = [
  { input: 'airports', plane: 0.25, sphere: '25km' },
  { input: 'zipcodes', plane: 0.1, sphere: '10km' },
  { input: 'towns', plane: 0.1, sphere: '10km' },
]

function coverTable(title, results, find) {
  const beside = (contender, { input, radius, copies }) =>
    find(contender, { input, radius, copies })
  const floorOf = (result) =>
    Math.max(
      ...['fast', 'balanced', 'best', 'exact'].map((name) => beside(name, result).lower ?? 0),
    )
  table(title, results, {
    input: ({ input }) => input,
    radius: ({ radius }) => radius,
    points: ({ points }) => whole(points),
    contender: ({ contender }) => contender,
    discs: ({ discs }) => whole(discs),
    lower: ({ lower }) => whole(lower),
    'discs / best lower': (result) => fixed(result.discs / floorOf(result), 3),
    seconds: ({ seconds }) => fixed(seconds, 3),
    'time / Liu–Lu': (result) => fixed(result.seconds / beside('liu-lu', result).seconds, 1),
    'process CPU s': COST['CPU s'],
    'peak MB': COST['peak MB'],
  })
}

export async function covers(options) {
  const rows = Math.ceil(options.rows / 50)
  const square = { input: 'square', rows, radius: 1 }
  const cells = [
    ...[1, 10].map((copies) => ({ input: 'towns', rows, radius: 0.1, copies })),
    square,
  ].flatMap((cell) => ['liu-lu', 'fast', 'balanced'].map((contender) => ({ contender, ...cell })))
  const { results, find } = race(cells, options)
  coverTable('Covers against the heuristic of Liu and Lu', results, find)
  const time = (contender, copies) => find(contender, { input: 'towns', copies }).seconds
  const hexagons = hexagonalCount(await load(square), 1)
  for (const [effort, most] of Object.entries({ fast: 3, balanced: 30 })) {
    target(`${effort} on towns, time / Liu–Lu's`, time(effort, 1) / time('liu-lu', 1), { most })
    const growth = time(effort, 10) / time(effort, 1)
    target(`${effort} on ten times the towns, ratio of times`, growth, { most: 12 })
    const what = `${effort} on the square, discs against a hexagonal lattice's`
    target(what, find(effort, square).discs, { most: hexagons }, 0)
  }
}

/** `'exact'` is left to the smallest data set, where it closes. */
export function efforts(options) {
  const rows = Math.ceil(options.rows / 50)
  const cells = REAL.flatMap(({ input, plane, sphere }) => {
    const efforts = ['fast', 'balanced', 'best', ...(input === 'airports' ? ['exact'] : [])]
    return [
      ...['liu-lu', ...efforts].map((contender) => ({ contender, input, rows, radius: plane })),
      ...efforts.map((contender) => ({ contender, input, rows, radius: sphere })),
    ]
  })
  const { results, find } = race(cells, options)
  coverTable('Covers of real data at each effort', results, find)
}

/** The optimum is known only to lie in the bracket of `adaptive`, so each ratio is a range. */
export async function algorithms(options) {
  const results = []
  for (const { input, plane, sphere } of REAL) {
    if (options.inputs && !options.inputs.includes(input)) continue
    const coords = await load({ input, rows: Math.ceil(options.rows / 50) })
    const squares = ['lattice', 'strips', 'two-pass', 'multi-pass']
    for (const [space, others] of [
      [{ radius: sphere }, ['lattice']],
      [{ radius: plane, metric: 'l2' }, ['lattice', 'coreset']],
      [{ radius: plane, metric: 'linf' }, squares],
      [{ radius: plane, metric: 'l1' }, squares],
    ]) {
      let known
      for (const algorithm of ['adaptive', ...others]) {
        const result = await multiPass(() => [{ coords }], { ...space, algorithm })
        known ??= [result.lower, result.upper]
        results.push({ ...space, ...result, input, known })
      }
    }
  }
  table('Each algorithm on real data', results, {
    input: ({ input }) => input,
    radius: ({ radius }) => radius,
    metric: ({ metric }) => metric ?? 'sphere',
    algorithm: ({ algorithm }) => algorithm,
    ...BRACKET,
    'upper / optimum': ({ upper, known }) =>
      [...new Set([fixed(upper / known[1]), fixed(upper / known[0])])].join(' to '),
    'worst case': ({ ratio }) => fixed(ratio),
    'state KiB': ({ bytes }) => whole(bytes / 1024),
  })
  const apart = results.filter(({ lower, upper, known }) => lower > known[1] || upper < known[0])
  if (results.length > 0) target("brackets that miss adaptive's", apart.length, { most: 0 }, 0)
}
