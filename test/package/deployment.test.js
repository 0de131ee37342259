import { cpSync, mkdirSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'
import { build } from 'esbuild'
import { beforeAll, describe, expect, test } from 'vitest'
import { workbookOf, writeParquet } from '../support/formats.js'
import { scratch } from '../support/scratch.js'
import { node, tableOf } from '../node/threads/support.js'

const root = fileURLToPath(new URL('../..', import.meta.url))
const { directory: cwd, write } = scratch()
const installed = join(cwd, 'node_modules/udc-stream')

/** A program that uses each part of the package that loads something late. */
const BODY = `async function main() {
  const estimator = udc.udcEstimator({ radius: 2 }).on('estimate', (e) => console.log(e))
  await pipeline(createReadStream('points.ndjson'), udc.parse(), estimator)
  const sketch = await udc.sketchFiles('large.csv', { radius: 3, maxBytes: '64KiB', threads: 2 })
  console.log(sketch.points, await sketch.estimate())
  const small = await udc.sketchFiles('dense.csv', { radius: 900 })
  for (const effort of ['balanced', 'exact']) {
    const { lower, upper } = await small.estimate({ effort })
    console.log(effort, lower === upper ? 'closed' : 'open', upper)
  }
  for (const file of ['points.parquet', 'points.xlsx']) console.log(await udc.readPoints(file).toArray())
  console.log((await plot.plotMap([[0, 0]], [[0, 0]], { radius: '1km' })).length)
  const error = await udc.sketchFiles('bad.ndjson').catch((error) => error)
  console.log(error instanceof udc.UdcError, error.code, Object.keys(kafka).length > 0)
}
main()`
const program = `import { createReadStream } from 'node:fs'
  import { pipeline } from 'node:stream/promises'
  import * as udc from 'udc-stream'
  import * as kafka from 'udc-stream/kafka'
  import * as plot from 'udc-stream/plot'
  ${BODY}`

let expected
beforeAll(async () => {
  // A copy, since tools treat a link to a checkout as the user's own source.
  mkdirSync(installed, { recursive: true })
  for (const name of ['dist', 'package.json']) {
    cpSync(join(root, name), join(installed, name), { recursive: true })
  }
  symlinkSync(join(root, 'node_modules'), join(installed, 'node_modules'))
  write('package.json', '{ "type": "commonjs" }')
  write('points.ndjson', '{"x":0,"y":0}\n{"x":9,"y":0}\n')
  write('bad.ndjson', '{"x":0,"y":0}\n{"x":9,"y":\n{"x":1,"y":1}\n')
  write('large.csv', tableOf(80_000))
  await writeParquet(join(cwd, 'points.parquet'), 'SELECT 1 AS x, 2 AS y')
  write(
    'points.xlsx',
    workbookOf({
      A: [
        ['x', 'y'],
        [3, 4],
      ],
    }),
  )
  let state = 1
  const random = () => (state = (state * 48_271) % (2 ** 31 - 1)) % 12_000
  write('dense.csv', `x,y\n${Array.from({ length: 240 }, () => [random(), random()]).join('\n')}`)
  expected = await node([write('program.mjs', program)], { cwd })
  // Only the WebAssembly solver closes this bracket.
  expect(expected.stdout).toMatch(
    /80000 .*balanced open.*exact closed.*x: 1.*x: 3.*true UDC_\w+ true/s,
  )
}, 60_000)

test.each([
  ['cjs', 'bundle.cjs'],
  ['esm', 'bundle.mjs'],
])('an esbuild bundle as %s gives the same results', async (format, name) => {
  const outfile = join(cwd, name)
  const entryPoints = [join(cwd, 'program.mjs')]
  const { warnings } = await build({ entryPoints, bundle: true, platform: 'node', format, outfile })
  expect(warnings).toEqual([])
  expect(await node([outfile], { cwd })).toEqual(expected)
})

test("without its solver, effort 'exact' says what it needs", async () => {
  const code = `require('udc-stream').sketchFiles('dense.csv', { radius: 900, effort: 'exact' })
    .then((sketch) => sketch.estimate())
    .catch((error) => console.log(error.code, error.message))`
  const { stdout } = await node(['-e', `delete globalThis.WebAssembly; ${code}`], { cwd })
  expect(stdout).toMatch(/^UDC_INVALID_OPTION .*highs\.wasm.*effort 'best'/s)
})

test('tsx in a CommonJS project gives the same results', async () => {
  const tsx = join(root, 'node_modules/tsx/dist/cli.mjs')
  expect(await node([tsx, write('program.ts', program)], { cwd })).toEqual(expected)
})

test('every entry point has types under moduleResolution node10', async () => {
  cpSync(new URL('consumer/node10.ts', import.meta.url), join(cwd, 'node10.ts'))
  const tsc = join(root, 'node_modules/typescript/bin/tsc')
  const flags = '--strict --noEmit --skipLibCheck --module commonjs --moduleResolution node10'
  const args = [tsc, ...flags.split(' '), '--ignoreDeprecations', '6.0', 'node10.ts']
  expect(await node(args, { cwd })).toMatchObject({ status: 0, stdout: '' })
})

describe('two copies of the package', () => {
  /** Runs code with the copies as `a` and `b`, and gives what it prints. */
  async function withCopies(code) {
    const [a, b] = [root, installed].map((path) => pathToFileURL(join(path, 'dist/index.js')))
    const source = `import * as a from '${a}'; import * as b from '${b}'; ${code}`
    const { stdout, stderr } = await node(['--input-type=module', '-e', source])
    return (stdout + stderr).trim()
  }

  test("merge each other's sketches, if their options agree", async () => {
    const printed = await withCopies(`
      const merged = a.createSketch().add([0, 0]).merge(b.createSketch().add([9, 9]))
      console.log(Buffer.compare(merged.toBytes(), a.createSketch().add([0, 0]).add([9, 9]).toBytes()))
      for (const other of [b.createSketch({ radius: 2 }), {}, null]) {
        try { merged.merge(other) } catch ({ code }) { console.log(code) }
      }`)
    expect(printed).toBe('0\nUDC_INCOMPATIBLE_SKETCH\nUDC_INVALID_OPTION\nUDC_INVALID_OPTION')
  })

  test("know each other's errors, and no others", async () => {
    const printed = await withCopies(`
      class Special extends a.UdcError {}
      const error = new b.UdcError('UDC_NO_POINTS', 'none')
      const values = [error, new Special('UDC_NO_POINTS', 'none'), { ...error }, new Error(), null]
      console.log(values.map((value) => value instanceof a.UdcError).join(), error instanceof Special)`)
    expect(printed).toBe('true,true,false,false,false false')
  })

  test("refuse each other's solver for windows of another size", async () => {
    const printed = await withCopies(`
      import { pipeline } from 'node:stream/promises'
      const options = { algorithm: 'coreset', windowSize: 3 }
      const last = a.solveWindows(b.windowSolver({ ...options, windowSize: 2 }), options)
      const stages = [a.routeWindows, a.hashWindows, a.sampleWindows].map((stage) => stage(options))
      await pipeline([[0, 0]], ...stages, last)
        .catch(({ option }) => console.log(option))`)
    expect(printed).toBe('solver')
  })
})
