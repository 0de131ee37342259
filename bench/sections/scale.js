// What happens as streams grow longer, denser or degenerate.
import { race } from '../race.js'
import { BRACKET, CELL, checkBrackets, COST, table, target, whole } from '../report.js'
import { checkAccuracy, FILES } from './speed.js'

/** Peak memory moves by a few percent from run to run, with the garbage collector. */
const SAME_MEMORY = 1.1

export function scale(options) {
  const { rows, tenth } = options
  const inputs = options.inputs?.filter((input) => FILES.includes(input)) ?? ['even', 'skewed']
  const cells = inputs.flatMap((input) =>
    [tenth, rows].flatMap((rows) =>
      ['adaptive', 'watched', 'stalled'].map((contender) => ({ contender, input, rows })),
    ),
  )
  const { results, find } = race(cells, options)
  table(
    'Ten times the rows: the command, a watched pipeline and one with a stalled sink',
    results,
    {
      ...CELL,
      ...COST,
      'longest hold, ms': ({ held }) => whole(held),
      ...BRACKET,
    },
  )
  for (const input of inputs) {
    const [small, large] = [tenth, rows].map((rows) => find('adaptive', { input, rows }))
    const what = `ten times the rows of ${input}`
    target(`${what}, ratio of times`, large.wall / small.wall, { most: 10 })
    target(`${what}, ratio of peak memory`, large.peak / small.peak, { most: SAME_MEMORY })
    if (input === 'even' || input === 'skewed') checkAccuracy(small)
  }
  const worst = (key) => Math.max(...results.map((result) => result[key] ?? -Infinity))
  target('the highest peak memory in MB', worst('peak') / 1e6, { most: 200 }, 0)
  target('the longest hold of the event loop in ms', worst('held'), { most: 100 }, 0)
  checkBrackets(results)
}

/** At the default size: ten million uniform points at 300 a disc, and a million of each kind. */
export function dense(options) {
  const [many, few] = [5, 50].map((share) => Math.ceil(options.rows / share))
  const degenerate = ['copies', 'line', 'circle', 'grid']
  const cells = [
    { input: 'uniform', rows: many },
    ...['uniform', ...degenerate].map((input) => ({ input, rows: few })),
  ].flatMap((cell) => ['adaptive', 'watched'].map((contender) => ({ contender, ...cell })))
  const { results, find } = race(cells, options)
  table('Dense and degenerate inputs', results, {
    ...CELL,
    ...COST,
    'longest hold, ms': ({ held }) => whole(held),
    optimum: ({ known }) => [...new Set(known)].map(whole).join(' to '),
    ...BRACKET,
  })
  const { lower, upper } = find('adaptive', { input: 'uniform', rows: many })
  target(`${whole(many)} points at 300 a disc, upper / lower`, upper / lower, { most: 1.5 }, 3)
  const time = (input) => find('adaptive', { input, rows: few }).wall
  for (const input of degenerate) {
    const most = input === 'grid' ? 2 : 1
    target(`${input}, time / that of as many uniform points`, time(input) / time('uniform'), {
      most,
    })
  }
  const held = Math.max(...results.map(({ held }) => held ?? -Infinity))
  target('the longest hold of the event loop in ms', held, { most: 100 }, 0)
  checkBrackets(results)
}
