// npm run accuracy -- --help
import { once } from 'node:events'
import { writeFileSync } from 'node:fs'
import { availableParallelism } from 'node:os'
import { Worker } from 'node:worker_threads'
import { program } from 'commander'
import { chart } from './accuracy/chart.js'
import { ALGORITHMS, REGIMES, SCALE, SHAPES, summarise } from './accuracy/trials.js'
import { count, someOf } from './options.js'
import { fixed, table, target, whole } from './report.js'

/** A trial's cost grows with the state, while its risk of a wrong bracket does not. */
const LARGE_KIB = 1024

const regimes = Object.keys(REGIMES)
const names = Object.keys(ALGORITHMS)
const options = program
  .name('npm run accuracy --')
  .description('Runs each algorithm on planted optima. Markdown goes to standard output.')
  .option('--seeds <N>', 'trials for each state under 1 MiB', count, 200)
  .option('--large-seeds <N>', 'trials for each larger state', count, 30)
  .option('--first-seed <N>', 'where the seeds start', count, 1)
  .option(
    '--sizes <A,B>',
    'states in KiB',
    (text) => text.split(',').map(count),
    [64, 256, 1024, 4096],
  )
  .option('--scale <N>', 'the optimum for each KiB of state', count, SCALE)
  .option('--algorithms <A,B>', 'which algorithms', someOf(names), names)
  .option(
    '--regimes <A,B>',
    `for adaptive, some of: ${regimes.join(', ')}`,
    someOf(regimes),
    regimes,
  )
  .option('--shapes <A,B>', 'which streams', someOf(SHAPES), SHAPES)
  .option('--effort <EFFORT>', "as the package's option")
  .option('--confidence <P>', "as the package's option", Number)
  .option('--threads <N>', 'worker threads', count, availableParallelism())
  .option('--svg <FILE>', 'write the chart of error against memory, as docs/accuracy.svg is')
  .parse()
  .opts()

/** Gives each task to the next idle worker. The results are in the order of the tasks. */
async function runAll(tasks) {
  const results = []
  let next = 0
  async function work() {
    const worker = new Worker(new URL('accuracy/worker.js', import.meta.url))
    while (next < tasks.length) {
      const index = next++
      if (index % 100 === 0) console.error(`trial ${index + 1} of ${tasks.length}`)
      worker.postMessage(tasks[index])
      results[index] = (await once(worker, 'message'))[0]
    }
    await worker.terminate()
  }
  await Promise.all(Array.from({ length: options.threads }, work))
  return results.flat()
}

const { algorithms, shapes, scale, effort, confidence } = options
const sizes = options.sizes.toSorted((a, b) => a - b)
const tasks = options.regimes.flatMap((regime) => {
  const tried = algorithms.filter((name) => name === 'adaptive' || regime === 'sampled')
  return shapes.flatMap((shape) =>
    sizes.flatMap((kib) => {
      const task = { algorithms: tried, regime, shape, kib, scale, effort, confidence }
      const length = kib < LARGE_KIB ? options.seeds : options.largeSeeds
      return Array.from({ length }, (_, i) => ({ ...task, seed: options.firstSeed + i }))
    }),
  )
})
const rows = new Map(algorithms.map((algorithm) => [algorithm, new Map()]))
for (const result of await runAll(tasks)) {
  const own = rows.get(result.algorithm)
  const name = [result.regime, result.shape, result.kib].join()
  own.set(name, [...(own.get(name) ?? []), result])
}
const summaries = [...rows.values()].flatMap((own) => [...own.values()].map(summarise))

const percent = (share, digits = 1) => `${fixed(100 * share, digits)}%`
table('Brackets and estimates against planted optima, as means over the seeds', summaries, {
  algorithm: ({ algorithm }) => algorithm,
  regime: ({ regime }) => regime,
  shape: ({ shape }) => shape,
  'cap KiB': ({ kib }) => whole(kib),
  'used KiB': ({ bytes }) => whole(bytes / 1024),
  optimum: ({ optimum }) => whole(optimum),
  sampled: ({ sampled }) => percent(sampled, 0),
  held: ({ trials, missed }) => `${trials - missed.length} of ${trials}`,
  claimed: ({ confidence }) => percent(confidence),
  'lower / optimum': ({ lower }) => fixed(lower, 3),
  'upper / optimum': ({ upper }) => fixed(upper, 3),
  'upper / lower': ({ width }) => fixed(width, 3),
  bias: ({ bias }) => percent(bias, 2),
  spread: ({ spread }) => percent(spread, 2),
})
for (const { algorithm, regime, shape, kib, missed } of summaries.filter(
  ({ missed }) => missed.length,
)) {
  console.log(
    `- ${algorithm}, ${regime}, on ${shape} at ${kib} KiB misses with seeds ${missed.join(', ')}`,
  )
}
const dishonest = summaries.filter(({ honest }) => !honest).length
const what = `rows, of ${summaries.length}, that hold less often than claimed, beyond sampling error`
target(what, dishonest, { most: 0 }, 0)
if (dishonest > 0) process.exitCode = 1
if (options.svg)
  writeFileSync(options.svg, chart(summaries.filter(({ regime }) => regime === 'sampled')))
