import { beforeAll, expect, test } from 'vitest'
import { scratch } from '../../support/scratch.js'
import { ENTRY, node, patching, tableOf } from './support.js'

const { write } = scratch()
const path = write('points.csv', tableOf(40_000))
const program = write(
  'program.mjs',
  `import { createHash } from 'node:crypto'
  import { sketchFiles } from '${ENTRY}'
  const sketch = await sketchFiles(process.argv[2], { radius: 20, threads: Number(process.argv[3]) })
  const hash = createHash('sha256').update(sketch.toBytes()).digest('hex')
  console.log(sketch.points, hash)
  if (process.argv[4] === 'solve') console.log(await sketch.estimate())`,
)

/** What one thread prints if it only reads, and if it also solves. */
const expected = {}
beforeAll(async () => {
  for (const kind of ['read', 'solve']) expected[kind] = await node([program, path, '1', kind])
  expect(expected.read.stdout).toMatch(/^40000 /)
  expect(expected.solve.stdout).toMatch(/upper: \d/)
}, 60_000)

/** Runs `fault` in each worker of a kind, before its script. It fails if no such worker starts. */
function failing(kind, fault) {
  return patching(`let faults = 0
    process.on('exit', () => faults > 0 || console.error('No worker was started'))
    threads.Worker = class extends threads.Worker {
      constructor(script, options) {
        if (!script.pathname.endsWith('${kind}-worker.js')) return super(script, options)
        faults++
        const code = "const { parentPort, workerData } = require('node:worker_threads');" +
          ${JSON.stringify(fault)} + '; import(' + JSON.stringify(script) + ')'
        super(code, { ...options, eval: true })
      }
    }`)
}

test.each([
  ['read', 'exits at once', 'process.exit(0)'],
  ['read', 'exits with its share read', 'parentPort.postMessage = () => process.exit(0)'],
  ['read', 'fails to load', "throw new Error('no such script')"],
  [
    'solve',
    'exits at its first job',
    "const port = workerData.data; port.postMessage('ready'); port.on('message', () => process.exit(0)); port.postMessage = () => {}",
  ],
  ['solve', 'fails to load', "throw new Error('no such script')"],
])('a %s worker that %s leaves the result as it is', async (kind, _, fault) => {
  expect(await node([...failing(kind, fault), program, path, '2', kind])).toEqual(expected[kind])
})

test("Node's permission model, which refuses workers, leaves the result as it is", async () => {
  const flag = ['--permission', '--experimental-permission'].find((name) =>
    process.allowedNodeEnvironmentFlags.has(name),
  )
  const flags = [flag, '--allow-fs-read=*', '--no-warnings']
  expect(await node([...flags, program, path, '2', 'solve'])).toEqual(expected.solve)
})

test('otherwise no worker is lost', async () => {
  const env = { ...process.env, NODE_DEBUG: 'udc-stream' }
  expect(await node([program, path, '2', 'solve'], { env })).toEqual(expected.solve)
  const { stderr } = await node([...failing('read', 'process.exit(7)'), program, path, '2'], {
    env,
  })
  expect(stderr).toMatch(/exited with 7/)
})
