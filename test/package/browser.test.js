// Bundles `udc-stream/core` as a user would, and compares Chromium's results with Node's.
import { once } from 'node:events'
import { mkdirSync, readFileSync, symlinkSync } from 'node:fs'
import { createServer } from 'node:http'
import { join } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'
import { build } from 'esbuild'
import { plotMap } from 'udc-stream/plot'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { node } from '../node/threads/support.js'
import { executablePath, launchChromium } from '../support/chromium.js'
import { scratch } from '../support/scratch.js'

const root = fileURLToPath(new URL('../..', import.meta.url))
const { directory, write } = scratch()

test.runIf(process.env.CI)('chromium is on the PATH under CI', () => {
  expect(executablePath).toBeDefined()
})

/** The scripts that the server gives out, by path. */
const scripts = new Map()
let casesPath

async function bundle(name, code, options) {
  const entryPoints = [write(name, code)]
  const { outputFiles, warnings } = await build({
    entryPoints,
    bundle: true,
    write: false,
    ...options,
  })
  expect(warnings).toEqual([])
  scripts.set(`/${name}`, outputFiles[0].text)
  return outputFiles[0].text
}

beforeAll(async () => {
  mkdirSync(join(directory, 'node_modules'))
  symlinkSync(root, join(directory, 'node_modules/udc-stream'))
  casesPath = write('cases.mjs', readFileSync(new URL('browser-cases.js', import.meta.url)))
  const imports = "import { runCase } from './cases.mjs'\n"
  const page = `${imports} globalThis.runCase = runCase`
  await bundle('page.js', page)
  await bundle('small.js', page, { external: ['#highs'] })
  await bundle(
    'worker.js',
    `${imports} onmessage = ({ data }) => runCase(data).then(postMessage, reportError)`,
  )
})

test('the bundle names no module or global of Node', () => {
  expect(scripts.get('/page.js')).not.toMatch(/["']node:/)
  expect(scripts.get('/small.js')).not.toMatch(/\b(?:process|Buffer)\./)
})

test('udc-stream/plot bundles for a browser too', async () => {
  const script = await bundle(
    'plot.js',
    "import * as plot from 'udc-stream/plot'; globalThis.plot = plot",
  )
  expect(script).not.toMatch(/["']node:/)
})

test("the types need none of Node's", async () => {
  const program = `import { cover, createSketch, type Sketch } from 'udc-stream/core'
    const sketch: Sketch = createSketch({ signal: AbortSignal.timeout(1) })
    const { centres } = await cover([{ lon: 2, lat: 48, name: 'a' }], { radius: '1km' })
    const lon: number = centres[0].lon
    const [x, y]: [number, number] = (await cover([[0, 0]])).centres[0]
    // @ts-expect-error: the centres have the shape of the points
    centres[0].x
    // @ts-expect-error: Node's types are not loaded
    process.version`
  const files = [write('types.mts', program)]
  const compilerOptions = { strict: true, noEmit: true, module: 'nodenext', types: [] }
  write('tsconfig.json', JSON.stringify({ files, compilerOptions }))
  const tsc = join(root, 'node_modules/typescript/bin/tsc')
  expect(await node([tsc, '-p', directory])).toMatchObject({ status: 0, stdout: '' })
})

describe.skipIf(!executablePath)('in Chromium', () => {
  let server, browser

  beforeAll(async () => {
    server = createServer(({ url }, response) => {
      response.setHeader('content-type', scripts.has(url) ? 'text/javascript' : 'text/html')
      response.end(scripts.get(url) ?? '<!doctype html><title>udc-stream</title>')
    })
    await once(server.listen(0, '127.0.0.1'), 'listening')
    browser = await launchChromium()
  }, 120_000)

  afterAll(async () => {
    await browser?.close()
    server?.close()
  })

  /** Opens a page with a script, and gives it to `use`. */
  async function withPage(script, use) {
    const page = await browser.newPage()
    try {
      await page.goto(`http://127.0.0.1:${server.address().port}/`)
      await page.addScriptTag({ url: script })
      return await use(page)
    } finally {
      await page.close()
    }
  }

  const onPage = (page, name) => page.evaluate((name) => globalThis.runCase(name), name)

  const inWorker = (page, name) =>
    page.evaluate(
      (name) =>
        new Promise((resolve, reject) => {
          const worker = new globalThis.Worker('/worker.js')
          worker.onmessage = ({ data }) => resolve(data)
          worker.onerror = ({ message }) => reject(new Error(message))
          worker.postMessage(name)
        }),
      name,
    )

  /** Runs a case in a plain Node process, on the same built files as the bundle has. */
  async function inNode(name) {
    const code = `import { runCase } from '${pathToFileURL(casesPath)}'
      console.log(JSON.stringify(await runCase('${name}')))`
    const { stdout, stderr } = await node(['--input-type=module', '-e', code])
    expect(stderr).toBe('')
    return JSON.parse(stdout)
  }

  // The second column shows that each case reaches the regime that it is named for.
  test.each([
    ['exact points', { keepsPoints: true, estimate: { complete: true } }],
    ['complete windows', { keepsPoints: false, estimate: { complete: true } }],
    ['sampled windows', { keepsPoints: false, estimate: { complete: false } }],
    ['exact points on the sphere', { keepsPoints: true, estimate: { complete: true } }],
    ['complete windows on the sphere', { keepsPoints: false, estimate: { complete: true } }],
    ['sampled windows on the sphere', { keepsPoints: false, estimate: { complete: false } }],
    ['cover', { estimate: { complete: true } }],
    ['effort exact', { closedWithout: false, estimate: { open: 0 } }],
    ['bad point', { isUdcError: true, code: 'UDC_INVALID_POINT' }],
  ])('%s: a page and a web worker give what Node gives', async (name, regime) => {
    const expected = await inNode(name)
    expect(expected).toMatchObject(regime)
    await withPage('/page.js', async (page) => {
      expect(await onPage(page, name)).toEqual(expected)
      expect(await inWorker(page, name)).toEqual(expected)
    })
  })

  test('a page draws the map that Node draws', async () => {
    const args = [
      [
        [0, 0],
        [9, 0],
      ],
      [[1, 0]],
      { radius: 2 },
    ]
    const html = await withPage('/plot.js', (page) =>
      page.evaluate((args) => globalThis.plot.plotMap(...args), args),
    )
    expect(html).toBe(await plotMap(...args))
  })

  test("a page's timers run while it works", async () => {
    const result = await withPage('/page.js', (page) => onPage(page, 'abort by timer'))
    expect(result).toBe('TimeoutError')
  })

  test("a bundle without HiGHS refuses effort 'exact', and says what to use", async () => {
    const result = withPage('/small.js', (page) => onPage(page, 'effort exact'))
    await expect(result).rejects.toThrow(/effort 'exact' needs .* use effort 'best'/s)
  })
})
