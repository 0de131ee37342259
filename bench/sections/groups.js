// Estimates for each key, period and radius, against the same points without groups.
import { closeSync, existsSync, mkdirSync, openSync, renameSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { randomFrom } from '../planted.js'
import { race } from '../race.js'
import { CELL, COST, fixed, table, target, whole } from '../report.js'
import { tracks } from '../tracks.js'

const POINTS_PER_KEY = 50
const VEHICLES = 250
const RADII = [1, 2, 4, 8, 16]

/** Where a key's points lie, in radii from its home: in one disc, along a trip, or all over a square. */
const SPREADS = {
  parked: (random) => [random(), random()],
  trips: (random, i) => [0.4 * i + 0.3 * random(), 3 * Math.sin(i / 8) + 0.3 * random()],
  scattered: (random) => [10 * random(), 10 * random()],
}

/** The keys take turns, as they do in a feed. */
function* keyRows(rows, spread) {
  const random = randomFrom(1)
  const keys = Math.ceil(rows / POINTS_PER_KEY)
  const homes = Array.from({ length: keys }, () => [20_000 * random(), 20_000 * random()])
  for (let row = 0; row < rows; row++) {
    const [x, y] = SPREADS[spread](random, Math.floor(row / keys))
    const home = homes[row % keys]
    yield `k${row % keys},0,${(home[0] + x).toFixed(3)},${(home[1] + y).toFixed(3)}`
  }
}

/** Each vehicle has a fix every 10 seconds. The rows are in order of time, or of vehicle and time. */
function* trackRows(rows, byTime) {
  const coords = new Float64Array(2 * rows)
  let filled = 0
  for (const batch of tracks(rows))
    coords.set(batch.coords, (filled += batch.coords.length) - batch.coords.length)
  const each = Math.floor(rows / VEHICLES)
  for (let row = 0; row < VEHICLES * each; row++) {
    const vehicle = byTime ? row % VEHICLES : Math.floor(row / each)
    const fix = byTime ? Math.floor(row / VEHICLES) : row % each
    const time = new Date(Date.UTC(2024, 0, 1, 0, 0, 10 * fix + vehicle / 25)).toISOString()
    const at = 2 * (vehicle * each + fix)
    yield `bus-${vehicle},${time.slice(0, 19)}Z,${coords[at].toFixed(3)},${coords[at + 1].toFixed(3)}`
  }
}

function fileOf(name, lines, { data, tenth }) {
  const path = join(data, `groups-${name}-${tenth}.csv`)
  if (existsSync(path)) return path
  console.error(`writing ${path}`)
  mkdirSync(data, { recursive: true })
  const descriptor = openSync(`${path}.part`, 'w')
  let text = 'id,time,x,y\n'
  for (const line of lines) {
    if ((text += `${line}\n`).length < 2 ** 20) continue
    writeFileSync(descriptor, text)
    text = ''
  }
  writeFileSync(descriptor, text)
  closeSync(descriptor)
  renameSync(`${path}.part`, path)
  return path
}

/** Times some jobs, prints them, and returns a function that finds one by its name. */
function compare(title, jobs, options) {
  const cells = Object.entries(jobs).map(([name, job]) => ({ contender: 'groups', name, ...job }))
  const { results, find } = race(cells, { ...options, inputs: undefined })
  table(title, results, {
    job: ({ name }) => name,
    estimates: ({ groups }) => whole(groups),
    ...COST,
  })
  return (name) => find('groups', { name })
}

function manyKeys(options) {
  for (const spread of Object.keys(SPREADS)) {
    const job = { job: 'estimate', path: fileOf(spread, keyRows(options.tenth, spread), options) }
    const keys = whole(options.tenth / POINTS_PER_KEY)
    const jobs = { plain: job, by: { ...job, options: { by: 'id' } } }
    const find = compare(`${keys} keys of ${POINTS_PER_KEY} points each, ${spread}`, jobs, options)
    target(`${spread}, peak memory in MB`, find('by').peak / 1e6, { most: 400 }, 0)
    target(`${spread}, CPU time with by / without`, find('by').cpu / find('plain').cpu, {
      most: 10,
    })
  }
}

function endlessFeed(options) {
  const periods = Math.ceil(options.rows / 5000)
  const grouping = { by: 'id', time: 'time', period: '1m', grace: '10s' }
  const jobs = { feed: { job: 'feed', periods, options: grouping } }
  const { first, last } = compare(
    `A feed of ${whole(periods)} periods, with grace`,
    jobs,
    options,
  )('feed')
  const what = `memory in use at the end (${fixed(last / 1e6, 1)} MB) / after a tenth`
  target(what, last / first, { most: 1.1 })
}

function reading(options) {
  for (const order of ['time', 'vehicle']) {
    const path = fileOf(`by-${order}`, trackRows(options.tenth, order === 'time'), options)
    const grouping = { by: 'id', time: 'time', period: '1h' }
    const jobs = {
      plain: { job: 'read', path },
      'by and time': { job: 'read', path, options: grouping },
    }
    const find = compare(`Reading tracks in order of ${order}`, jobs, options)
    const speed = find('plain').cpu / find('by and time').cpu
    target(`in order of ${order}, speed with by and time / without`, speed, { least: 0.5 })
  }
}

function radii(options) {
  const path = fileOf('by-time', trackRows(options.tenth, true), options)
  const job = (radius) => [`radius ${radius}`, { job: 'estimate', path, options: { radius } }]
  const find = compare('Five radii', Object.fromEntries([...RADII, RADII].map(job)), options)
  const apart = RADII.reduce((sum, radius) => sum + find(`radius ${radius}`).cpu, 0)
  target('CPU time of five radii together / apart', find(`radius ${RADII}`).cpu / apart, {
    most: 1,
  })
}

/** The ground that each vehicle covered on each day. */
export function groupBy(options) {
  const cells = ['duckdb-grouped', 'lattice-grouped', 'fast-grouped'].map((contender) => ({
    contender,
    input: 'gps',
    rows: options.tenth,
  }))
  const { results, find } = race(cells, options)
  table("Each vehicle and day, against DuckDB's GROUP BY", results, {
    ...CELL,
    groups: ({ groups }) => whole(groups),
    ...COST,
    'speed / DuckDB': ({ wall }) => fixed(find('duckdb-grouped').wall / wall),
    'sum of estimates': ({ estimate }) => whole(estimate),
    'sum of upper / sum of lower': ({ lower, upper }) => fixed(upper / lower, 3),
  })
}

export function groups(options) {
  for (const part of [manyKeys, endlessFeed, reading, radii]) part(options)
}
