// Programs depend on every name in released.json, so no name may leave that file. A new public name
// goes in the file for its topic in added/, and moves to released.json when it is released.
import { readdirSync, readFileSync } from 'node:fs'
import { Readable } from 'node:stream'
import { fileURLToPath } from 'node:url'
import { beforeAll, describe, expect, test } from 'vitest'
import * as udc from '../../../lib/index.js'
import * as kafka from '../../../lib/node/kafka/index.js'
import { jsonLines, runUdc } from '../../node/cli/support.js'
import { MemoryBroker } from '../../node/kafka/memory.js'
import { scratch } from '../../support/scratch.js'
import { readSurface } from './read.js'

const { directory, write } = scratch()

/** One line for each name, such as "udc cover: --out". */
const linesOf = (surface) =>
  Object.entries(surface).flatMap(([heading, names]) => names.map((name) => `${heading}: ${name}`))

function readList(file) {
  const list = JSON.parse(readFileSync(new URL(file, import.meta.url), 'utf8'))
  return Object.fromEntries(Object.entries(list).map(([key, names]) => [key, names.split(' ')]))
}

const released = readList('released.json')
const added = readdirSync(new URL('added', import.meta.url)).flatMap((file) =>
  linesOf(readList(`added/${file}`)),
)

describe('the built types and the help', () => {
  let present
  beforeAll(() => {
    present = linesOf(readSurface(fileURLToPath(new URL('../../..', import.meta.url))))
  }, 120_000)

  test('have every released name', () => {
    expect(linesOf(released).filter((line) => !present.includes(line))).toEqual([])
  })

  test('have no other names than those listed as added', () => {
    const old = linesOf(released)
    expect(present.filter((line) => !old.includes(line)).sort()).toEqual(added.sort())
  })
})

describe('at run time', () => {
  const functions = { ...udc, ...kafka }
  const client = () => ({ kafka: new MemoryBroker().client('test'), snapshotTopic: 'snapshots' })
  const solver = { maxValue: 1, create: () => ({}), add() {}, solve: () => 1 }

  /** How to call the functions that need more than options. */
  const CALLS = {
    loadSketch: (options) => udc.loadSketch(udc.createSketch().toBytes(), options),
    graphEstimator: (options) => udc.graphEstimator({ ...options, problem: 'vertex-cover' }),
    sketchFiles: (options) => udc.sketchFiles([], options),
    assign: (options) => udc.assign([], { ...options, radius: 1 }),
    multiPass: (options) => udc.multiPass(() => [], { ...options, metric: 'linf' }),
    solveWindows: (options) => udc.solveWindows(solver, options),
    windowSolver: (options) => udc.windowSolver({ ...options, algorithm: 'coreset' }),
    reduceSnapshots: (options) => kafka.reduceSnapshots({ ...options, ...client() }),
    runWorker: (options) =>
      kafka.runWorker({
        ...options,
        ...client(),
        topics: ['points'],
        groupId: 'group',
        signal: AbortSignal.abort(),
      }),
  }

  /** Calls a function with options of these names, each left at its default. */
  async function callWith(name, optionNames) {
    const options = Object.fromEntries(optionNames.map((option) => [option, undefined]))
    const result = await (CALLS[name] ?? functions[name])(options)
    result?.destroy?.()
  }

  const names = Object.keys(released).flatMap((key) => /^\w+(?=\(options\))/.exec(key) ?? [])

  test.each(names)('%s takes its released options, and refuses a typo', async (name) => {
    await callWith(name, released[`${name}(options)`])
    await expect(callWith(name, ['radios'])).rejects.toMatchObject({
      code: 'UDC_INVALID_OPTION',
      option: 'radios',
    })
  })

  test.each(names.filter((name) => name in udc))(
    "%s takes the options of udcEstimator and 'threads', so that one object serves all stages",
    (name) => callWith(name, [...released['udcEstimator(options)'], 'threads']),
  )

  test('estimates have the released fields', async () => {
    const fieldsWith = async (options) => {
      const [estimate] = await Readable.from([[0, 0]])
        .pipe(udc.udcEstimator(options))
        .toArray()
      return Object.keys(estimate).sort()
    }
    const without = (...fields) => released.Estimate.filter((field) => !fields.includes(field))
    expect(await fieldsWith({})).toEqual(without('open', 'ratio'))
    expect(await fieldsWith({ effort: 'exact' })).toEqual(without('ratio'))
    expect(await fieldsWith({ algorithm: 'lattice' })).toEqual(without('open'))
  })

  test('the commands print the released fields, and take the flag that help hides', async () => {
    write('points.csv', 'x,y\n0,0\n9,9\n')
    write('centres.csv', 'x,y\n0,0\n')
    const fieldsOf = async (command) => {
      const { stdout } = await runUdc(`${command} --json`.split(' '), directory)
      return Object.keys(jsonLines(stdout)[0]).sort().join(' ')
    }
    expect(await fieldsOf('estimate points.csv --input-format csv')).toBe(
      'algorithm bytes complete confidence estimate final lower points skipped upper',
    )
    expect(await fieldsOf('verify points.csv centres.csv -r 1')).toBe(
      'discs first points skipped uncovered',
    )
  })
})
