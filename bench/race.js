// Runs contenders, each in a process of its own, in interleaved rounds, and takes medians.
import { execFileSync, spawnSync } from 'node:child_process'
import { createHash } from 'node:crypto'
import { existsSync, mkdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { INPUTS } from './inputs.js'
import { median } from './report.js'

const pathOf = (name) => fileURLToPath(new URL(name, import.meta.url))
const node = (args, read) => ({
  command: process.execPath,
  args: ['--require', pathOf('usage.cjs'), ...args],
  read,
})

const script = (name, fixed) => (cell) =>
  node([pathOf(`contenders/${name}.js`), JSON.stringify({ ...cell, ...fixed })], JSON.parse)

/** Without `--json`, which would add an estimate every million points. */
const command =
  (own, read = readSummary) =>
  ({ file, radius, threads }) => {
    const flags = ['--radius', radius, '--threads', threads, '--quiet', ...own.split(' ')]
    return node([pathOf('../dist/cli/udc.js'), 'estimate', file, ...flags.map(String)], read)
  }

const BY_VEHICLE_AND_DAY = '--by id --time time --period 1d --json'

function readGroups(text) {
  const estimates = text
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line))
  const sum = (field) => estimates.reduce((total, estimate) => total + estimate[field], 0)
  return {
    groups: estimates.length,
    lower: sum('lower'),
    upper: sum('upper'),
    estimate: sum('estimate'),
  }
}

function readSummary(text) {
  const pattern = /has (?:exactly|between (\d+) and) (\d+) discs?(?:; best estimate ([\d.]+\d|\d))?/
  const [, lower, upper, estimate] = pattern.exec(text.replaceAll(',', ''))
  return {
    lower: Number(lower ?? upper),
    upper: Number(upper),
    estimate: Number(estimate ?? upper),
  }
}

export const CONTENDERS = {
  wc: ({ file }) => ({ command: 'wc', args: ['-l', file] }),
  node: () => node(['-e', '']),
  duckdb: script('duckdb'),
  split2: script('set'),
  h3: script('set', { h3: true }),
  lattice: command('--algorithm lattice'),
  'adaptive-fast': command('--effort fast'),
  adaptive: command('--algorithm adaptive'),
  'duckdb-grouped': script('duckdb', { grouped: true }),
  'lattice-grouped': command(`--algorithm lattice ${BY_VEHICLE_AND_DAY}`, readGroups),
  'fast-grouped': command(`--effort fast ${BY_VEHICLE_AND_DAY}`, readGroups),
  reading: script('reading'),
  pipeline: script('pipeline'),
  'final-only': script('pipeline', { finalOnly: true }),
  'read-points': script('pipeline', { direct: true }),
  watched: script('pipeline', { watch: true }),
  stalled: script('pipeline', { watch: true, stall: true }),
  'empty-transform': script('objects', { empty: true }),
  objects: script('objects'),
  groups: script('groups'),
  'liu-lu': script('cover'),
  ...Object.fromEntries(
    ['fast', 'balanced', 'best', 'exact'].map((effort) => [effort, script('cover', { effort })]),
  ),
}

/** Part of each file's name, so that a change to the generators is never timed on stale files. */
const VERSION = createHash('sha256')
  .update(
    ['planted', 'tracks', 'inputs', 'generate']
      .map((name) => readFileSync(pathOf(`${name}.js`)))
      .join(),
  )
  .digest('hex')
  .slice(0, 6)

function withFile(cell, directory) {
  if (!INPUTS[cell.input]) return cell
  const { input, rows } = cell
  const { form, radius, known } = INPUTS[input]
  const file = join(directory, `${input}-${rows}-${VERSION}.${form === 'ndjson' ? form : 'csv'}`)
  if (!existsSync(file)) {
    console.error(`writing ${file}`)
    mkdirSync(directory, { recursive: true })
    execFileSync(process.execPath, [pathOf('generate.js'), input, String(rows), file])
  }
  return {
    ...cell,
    file: cell.codec ? asParquet(file, cell.codec) : file,
    form,
    radius,
    known: known?.(rows),
  }
}

/** A copy of a CSV file in Parquet. */
function asParquet(csv, codec) {
  const file = csv.replace(/csv$/, `${codec}.parquet`)
  if (!existsSync(file)) {
    console.error(`writing ${file}`)
    execFileSync(process.execPath, [pathOf('to-parquet.js'), csv, file, codec])
  }
  return file
}

function run(cell) {
  const { command, args, read } = CONTENDERS[cell.contender](cell)
  const start = performance.now()
  const { status, signal, output, error } = spawnSync(command, args, {
    stdio: ['ignore', 'pipe', 'inherit', 'pipe'],
    encoding: 'utf8',
  })
  const wall = (performance.now() - start) / 1000
  if (status === 0) return { wall, ...JSON.parse(output[3] || '{}'), ...read?.(output[1]) }
  console.log(`- **failed** (${error?.message ?? signal ?? status}): ${command} ${args.join(' ')}`)
  process.exitCode = 1
}

/**
 * Times the cells, `{ contender, input, rows, threads }`, that the options select. It returns each
 * with the medians of its figures, and `find`, which gives {} for one that was left out or failed.
 */
export function race(wanted, { runs, data, inputs, contenders }) {
  const cells = wanted
    .filter(({ contender }) => contenders?.includes(contender) ?? true)
    .filter(({ input }) => inputs?.includes(input) ?? true)
    .map((cell) => withFile({ threads: 1, ...cell }, data))
  const samples = cells.map(() => [])
  let warm
  for (let round = 1; round <= runs; round++) {
    cells.forEach((cell, i) => {
      // An untimed read, so that nobody pays for bringing the file into the page cache.
      if (cell.file && cell.file !== warm) spawnSync('wc', ['-l', (warm = cell.file)])
      const sample = run(cell)
      if (!sample) return
      samples[i].push(sample)
      const what = [cell.contender, cell.input, cell.rows].filter(Boolean).join(' ')
      console.error(`run ${round} of ${runs}: ${what}: ${sample.wall.toFixed(2)} s`)
    })
  }
  const results = cells
    .map((cell, i) => samples[i].length === runs && { ...cell, ...medians(samples[i]) })
    .filter(Boolean)
  const find = (contender, where = {}) =>
    results.find((result) =>
      Object.entries({ contender, ...where }).every(([key, value]) => result[key] === value),
    ) ?? {}
  return { results, find }
}

function medians(samples) {
  const keys = Object.keys(samples[0])
  return Object.fromEntries(keys.map((key) => [key, median(samples.map((sample) => sample[key]))]))
}
