import { subscribe, unsubscribe } from 'node:diagnostics_channel'
import { appendFileSync, existsSync, readdirSync, renameSync, truncateSync } from 'node:fs'
import { rmSync, utimesSync, writeFileSync } from 'node:fs'
import { describe, expect, onTestFinished, test } from 'vitest'
import { sketchFiles } from '../../../dist/index.js'
import { UDC } from '../cli/support.js'
import { scratch } from '../../support/scratch.js'
import { ENTRY, execute, node, patching, tableOf } from './support.js'

const { write } = scratch()
const COUNT = 80_000
const table = tableOf(COUNT)
/** The start of a row, several chunks into the table. */
const middle = table.indexOf('\n', 700_000) + 1
/** It is made beforehand, because a worker can read the whole file in the time that takes. */
const longerTable = tableOf(2 * COUNT, 5)
const options = { radius: 3, maxBytes: '64KiB' }

/** Sketches a file on two threads, and changes it once the cuts are made and a worker starts. */
function sketchChanging(content, change) {
  const path = write('changing.csv', content)
  utimesSync(path, 1, 1)
  let started = 0
  const onWorker = () => ++started === 1 && change(path)
  // This channel is called at once. The process's 'worker' event can come after the whole read.
  subscribe('worker_threads', onWorker)
  onTestFinished(() => {
    unsubscribe('worker_threads', onWorker)
    expect(started).toBeGreaterThan(0)
  })
  return { path, sketching: sketchFiles(path, { ...options, threads: 2 }) }
}

async function expectSketchOf(content, { sketching }) {
  const sketch = await sketching
  const expected = await sketchFiles(write('still.csv', content), { ...options, threads: 1 })
  expect(sketch.points).toBe(expected.points)
  expect(Buffer.compare(sketch.toBytes(), expected.toBytes())).toBe(0)
}

const replace = (path) => renameSync(write('new.csv', tableOf(1000, 5)), path)

describe('during a threaded read', () => {
  test.each([
    ['replaced', replace],
    ['deleted', rmSync],
  ])('a file that is %s is read as it was', async (_, change) => {
    await expectSketchOf(table, sketchChanging(table, change))
  })

  test('a restart reads the same file', async () => {
    const content = `x,y,note\n1,1,"${'\n-1,-2,decoy'.repeat(90_000)}"\n2,2,a\n`
    await expectSketchOf(content, sketchChanging(content, replace))
  })

  test('a file may grow', async () => {
    const append = (path) => appendFileSync(path, '-5,-5\n')
    await expectSketchOf(`${table}-5,-5\n`, sketchChanging(table, append))
  })

  test.each([
    ['cut at the end of a row', (path) => truncateSync(path, middle)],
    ['emptied', (path) => truncateSync(path)],
    ['written over with more', (path) => writeFileSync(path, longerTable)],
    ['written over with text', (path) => writeFileSync(path, 'a,b\n'.repeat(table.length))],
    [
      'edited',
      (path) => writeFileSync(path, `${table.slice(0, middle)}0${table.slice(middle + 1)}`),
    ],
  ])('a file that is %s is an error that names it', async (_, change) => {
    const { path, sketching } = sketchChanging(table, change)
    await expect(sketching.then(({ points }) => points)).rejects.toMatchObject({
      code: 'UDC_SOURCE_CHANGED',
      file: path,
      message: expect.stringContaining(path),
    })
  })
})

describe('the command', () => {
  /** Runs `code` once, after the first read of which `condition` holds. */
  const afterRead = (condition, code) =>
    patching(`const { readSync } = fs
      let done = false
      fs.readSync = (...args) => {
        const length = readSync(...args)
        if (!done && typeof args[4] === 'number' && args[4] > 0 && ${condition}) {
          done = true
          ${code}
        }
        return length
      }`)
  const replacing = (path) => {
    const names = [write('other.csv', tableOf(50, 5)), path]
    return afterRead('length === 0', `fs.renameSync(...${JSON.stringify(names)})`)
  }
  const twoPass = [UDC, 'estimate', '--algorithm', 'two-pass', '--metric', 'linf', '-qr', '3']

  test('reads one file in every pass', async () => {
    const path = write('passes.csv', tableOf(200))
    const expected = await node([...twoPass, path])
    expect(expected.status).toBe(0)
    expect(await node([...replacing(path), ...twoPass, path])).toEqual(expected)
    expect(await node([...twoPass, path])).not.toEqual(expected)
  })

  test('names a file that it could not hold, if a later pass finds another', async () => {
    const path = write('smallest.csv', tableOf(2))
    const others = Array(100).fill(write('larger.csv', tableOf(3)))
    const { status, stderr } = await node([...replacing(path), ...twoPass, path, ...others])
    expect([status, stderr]).toEqual([1, expect.stringContaining(`${path} changed`)])
  })

  test.each(['estimate', 'cover'])('%s fails on a short read on one thread', async (command) => {
    const path = write('short.csv', table)
    const cut = `fs.truncateSync(${JSON.stringify(path)}, ${middle})`
    const flags = [command, path, '--threads', '1', '-qr', '3']
    const { status, stderr } = await node([...afterRead('length > 1000', cut), UDC, ...flags])
    expect([status, stderr]).toEqual([1, expect.stringContaining(`${path} changed`)])
  })
})

describe.runIf(existsSync('/proc/self/fd'))('descriptors', () => {
  test('suffice for thousands of files, in several calls at once', async () => {
    const program = `import { sketchFiles } from '${ENTRY}'
      const files = Array(2000).fill(process.argv[1])
      const sketches = await Promise.all([1, 1, 1, 2].map((threads) => sketchFiles(files, { threads })))
      console.log(sketches.map(({ points }) => points).join())`
    const command = [process.execPath, '--input-type=module', '-e', program]
    const limited = ['-c', 'ulimit -n 128 && exec "$@"', 'sh', ...command]
    const result = await execute('sh', [...limited, write('small.csv', tableOf(2))])
    expect(result).toEqual({ status: 0, stdout: '4000,4000,4000,4000\n', stderr: '' })
  })

  test.each([1, 2])(
    'are closed after success, failure and abort on %i thread(s)',
    async (threads) => {
      const [good, small] = [write('good.csv', table), write('small.csv', tableOf(2))]
      const files = [good, ...Array(100).fill(small)]
      const bad = write('bad.csv', 'x,y\n1,2\n3,oops\n')
      await sketchFiles(files, { ...options, threads })
      const before = readdirSync('/proc/self/fd').length
      await sketchFiles(files, { ...options, threads })
      await expect(sketchFiles([...files, bad], { ...options, threads })).rejects.toThrow(/oops/)
      const signal = AbortSignal.timeout(200)
      await expect(sketchFiles(Array(5000).fill(good), { threads, signal })).rejects.toThrow(
        /timeout/,
      )
      expect(readdirSync('/proc/self/fd')).toHaveLength(before)
    },
  )

  test('are closed after an abort at any moment while a worker loads its modules', async () => {
    const files = Array(500).fill(write('good.csv', table))
    await sketchFiles(files.slice(0, 4), { ...options, threads: 2 })
    const before = readdirSync('/proc/self/fd').length
    for (let ms = 20; ms < 120; ms++) {
      const signal = AbortSignal.timeout(ms)
      await expect(sketchFiles(files, { threads: 2, signal })).rejects.toThrow(/timeout/)
    }
    expect(readdirSync('/proc/self/fd')).toHaveLength(before)
  })
})
