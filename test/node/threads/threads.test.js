import { spawnSync } from 'node:child_process'
import { getEventListeners } from 'node:events'
import { gzipSync } from 'node:zlib'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
// Workers run compiled files.
import { createSketch, loadSketch, sketchFiles, UdcError } from '../../../dist/index.js'
import { defaultThreads } from '../../../dist/node/threads/cores.js'
import { readingThreads } from '../../../dist/node/threads/index.js'
import { readSource } from '../../../dist/node/threads/read.js'
import { likelyRowEnd, planSplits, repeatableSplits } from '../../../dist/node/threads/splits.js'
import { fileSource, withFilesHeld } from '../../../dist/node/threads/source.js'
import { emptyIn, formatOf } from '../../snapshot/support.js'
import { scratch } from '../../support/scratch.js'

const { write } = scratch()
const COUNT = 80_000
const pointAt = (i) => [((i * 7919) % 100_003) / 8, ((i * 104_729) % 99_991) / 16]
const points = Array.from({ length: COUNT }, (_, i) => pointAt(i))
const table = (header, row, some = points) => [header, ...some.map(row), ''].join('\n')
const plain = table('x,y', String)

function bytesOf(some, options) {
  return createSketch(options)
    .add({ coords: Float64Array.from(some.flat()) })
    .toBytes()
}

function expectSameBytes(sketch, expected) {
  expect(Buffer.compare(sketch.toBytes(), expected)).toBe(0)
}

/** Whether each range that is planned for the file ends between records. */
async function cutsOf(path) {
  const endings = []
  const sources = [fileSource(path)]
  await withFilesHeld(sources, async () => {
    for (const { source, range } of await planSplits(sources, {}, 2)) {
      const stats = await readSource(
        source,
        { add() {} },
        { options: { onInvalid: 'skip' } },
        range,
      )
      endings.push(stats.endsBetweenRecords)
    }
  })
  return endings
}

test('only an early range is read twice, and never one that would grow with its file', async () => {
  const sources = Array.from({ length: 8 }, (_, k) => fileSource(write(`log-${k}`, plain)))
  const splits = await withFilesHeld(sources, () => planSplits(sources, {}, 2))
  const ofFirstTwo = splits.filter(({ source }) => sources.indexOf(source) < 2)
  const bounded = ofFirstTwo.filter(({ range }) => range.end < Infinity)
  expect(bounded.length).toBe(ofFirstTwo.length - 2)
  expect([...repeatableSplits(splits)]).toEqual(bounded)
})

describe('threads give the bytes of one pass', () => {
  const options = { radius: 3, maxBytes: '64KiB' }
  const expected = bytesOf(points, options)

  test.each([
    ['CSV', () => plain],
    [
      'CSV with a BOM, CRLF and no last newline',
      () => `\ufeff${plain.trim().replaceAll('\n', '\r\n')}`,
    ],
    ['NDJSON', () => table('', ([x, y]) => JSON.stringify({ x, y }))],
    ['rows inside quotes', () => table('x,y,note', (point) => `${point},"a\n1,2,b\n3,4,""c"" d"`)],
  ])('over ranges of %s', async (_, content) => {
    const path = write('ranges', content())
    const cuts = await cutsOf(path)
    expect(cuts.length).toBeGreaterThan(3)
    expect(cuts).not.toContain(false)
    const sketch = await sketchFiles(path, { ...options, threads: 3 })
    expect(sketch.points).toBe(COUNT)
    expectSameBytes(sketch, expected)
  })

  // So many points fill the ring, and the copies of (0, 0) put them in the early part of the file. The
  // worker then defers some. The small state never needs those, and the large one needs them all.
  test.each(['256KiB', '8MiB'])(
    'when the calling thread falls behind, with %s',
    async (maxBytes) => {
      const many = Array.from({ length: 1_000_000 }, (_, i) => pointAt(i))
      const rows = `${many.join('\n')}\n`
      const path = write('large', `x,y\n${rows}${'0,0\n'.repeat(rows.length)}`)
      const own = { radius: 3, maxBytes }
      expectSameBytes(await sketchFiles(path, { ...own, threads: 2 }), bytesOf(many, own))
    },
  )

  test('when cuts fall in a quoted field that reads as a table', async () => {
    const decoys = `"${'\n-1,-2,decoy'.repeat(60_000)}"`
    const row = (point, i) => `${point},${i === 20_000 ? decoys : 'a'}`
    const path = write('decoys.csv', table('x,y,note', row))
    expect(await cutsOf(path)).toContain(false)
    const sketch = await sketchFiles(path, { ...options, threads: 2 })
    expect(sketch.points).toBe(COUNT)
    expectSameBytes(sketch, expected)
  })

  test('over files of several forms, on top of a snapshot', async () => {
    const files = [
      write('a.csv', `${table('x,y', String, points.slice(0, 50_000))},5\n`),
      write(
        'b.csv.gz',
        gzipSync(table('y;x', ([x, y]) => `${y};${x}`, points.slice(50_000, 60_000))),
      ),
      write('empty.csv', ''),
      write('c.json', JSON.stringify(points.slice(60_000, 70_000))),
    ]
    const restore = bytesOf(points.slice(70_000), options)
    const sketch = await sketchFiles(files, { restore, threads: 2 })
    expect(sketch).toMatchObject({ points: 70_000, skipped: 1 })
    expectSameBytes(sketch, expected)
  })
})

test('threads go on from a snapshot of format 1 in that format', async () => {
  const options = { maxBytes: '64KiB' }
  const lone = Array.from({ length: 60_000 }, (_, i) => [7 * (i % 300), 7 * Math.floor(i / 300)])
  const restore = emptyIn(1, options).add([-9, -9]).toBytes()
  const sketch = await sketchFiles(write('old.csv', lone.join('\n')), { restore, threads: 2 })
  const expected = loadSketch(restore).add({ coords: Float64Array.from(lone.flat()) })
  expect(formatOf(sketch.toBytes())).toBe(1)
  expectSameBytes(sketch, expected.toBytes())
})

// Long enough for the workers to start, and for their points to go round the ring many times.
test.each([
  ['exact', { maxBytes: '16MiB' }],
  ['sampled', { maxBytes: '256KiB' }],
  ['dense', { maxBytes: '256KiB', radius: 200 }],
  ['lattice', { algorithm: 'lattice' }],
])('a long file gives the same %s sketch on three threads', async (_, options) => {
  const many = Array.from({ length: 600_000 }, (_, i) => pointAt(i))
  const path = write('long.csv', table('x,y', String, many))
  expectSameBytes(await sketchFiles(path, { ...options, threads: 3 }), bytesOf(many, options))
})

test('one thread and two give the same estimate', async () => {
  const path = write('estimate.csv', table('x,y', String, points.slice(0, 40_000)))
  const estimate = async (threads) => (await sketchFiles(path, { radius: 20, threads })).estimate()
  expect(await estimate(2)).toEqual(await estimate(1))
})

describe('errors are those of one pass', () => {
  async function failureOf(files, options) {
    const [alone, shared] = await Promise.all(
      [1, 3].map((threads) => sketchFiles(files, { ...options, threads }).catch((error) => error)),
    )
    expect(shared).toBeInstanceOf(UdcError)
    expect({ ...shared, message: shared.message }).toEqual({ ...alone, message: alone.message })
    return shared
  }

  test('the first bad row, on its true line', async () => {
    const row = (point, i) => `${i >= 50_000 && i % 5000 === 0 ? '1,oops' : point},"two\nlines"`
    const file = write('bad.csv', table('x,y,note', row))
    expect(await failureOf(file)).toMatchObject({ file, line: 100_002, column: 'y', value: 'oops' })
  })

  test('a refused point, numbered within its file', async () => {
    const file = write('far.csv', `${plain},1\n1e200,0\n`)
    const error = await failureOf([write('near.csv', plain), file])
    expect(error).toMatchObject({ code: 'UDC_INVALID_POINT', file, record: COUNT + 1 })
  })

  test('the earlier of two files, though the later fails sooner', async () => {
    const file = write('late.csv.gz', gzipSync(`${plain}1,oops\n`))
    const error = await failureOf([file, write('soon.csv', 'x,y\n1,2\n3,bad\n')])
    expect(error).toMatchObject({ file, line: COUNT + 2 })
  })

  test('a quote that is never closed', async () => {
    const file = write(
      'open.csv',
      table('x,y,note', (point, i) => `${point},${i === 30_000 ? '"' : ''}a`),
    )
    expect(await failureOf(file)).toMatchObject({ code: 'UDC_MALFORMED_INPUT', line: 30_002 })
  })

  test('rows but no points', async () => {
    const file = write(
      'none.csv',
      table('x,y', ([x]) => `${x},NA`),
    )
    expect(await failureOf(file)).toMatchObject({ code: 'UDC_NO_POINTS' })
  })

  test('longitudes with a bare radius', async () => {
    const file = write(
      'geo.csv',
      table('lon,lat', () => '12.5,41.75'),
    )
    expect(await failureOf(file, { radius: 5 })).toMatchObject({ record: 1 })
  })

  test.each([{ threads: 0 }, { threads: '2' }, { thread: 2 }, { delimiter: 'ab' }])(
    'the option %o',
    async (options) => {
      await expect(sketchFiles([], options)).rejects.toMatchObject({
        option: Object.keys(options)[0],
      })
    },
  )
})

test('a cut is guessed right once a quote clearly opens or closes a field', () => {
  const field = fc
    .stringMatching(/^[ab,\n"]{0,8}$/)
    .map((text) => `"a${text.replaceAll('"', '""')}b"`)
  const property = fc.property(fc.array(field, { minLength: 2 }), fc.nat(), (fields, offset) => {
    const rows = [...fields, '"last"'].map((text) => `1,${text},2\n`)
    const from = offset % rows[0].length
    const end = from + likelyRowEnd(rows.join('').slice(from), ',') + 1
    expect(rows.map((_, i) => rows.slice(0, i + 1).join('').length)).toContain(end)
  })
  fc.assert(property, { numRuns: 500 })
})

test('by default, threads read only regular files that are large enough', () => {
  expect(readingThreads([{ size: 1e6 }])).toBe(1)
  expect(readingThreads([{ size: 1e12 }])).toBe(defaultThreads())
  expect(readingThreads([{ size: 1e12 }, {}], 4)).toBe(1)
})

test.each([1, 2])('a signal stops %i thread(s), and keeps no listener', async (threads) => {
  const files = Array(5000).fill(write('again.csv', plain))
  const signal = AbortSignal.timeout(100)
  await expect(sketchFiles(files, { threads, signal })).rejects.toMatchObject({
    name: 'TimeoutError',
  })
  expect(getEventListeners(signal, 'abort')).toEqual([])
})

test('workers start under --eval, and let the process exit', () => {
  const entry = new URL('../../../dist/index.js', import.meta.url)
  const program = `import { sketchFiles } from ${JSON.stringify(entry)}
    const sketch = await sketchFiles(process.argv.slice(1), { threads: 2 })
    await sketch.estimate()
    process.stdout.write(String(sketch.points))`
  const flags = ['--input-type=module', '--eval', program, write('eval.csv', plain)]
  const result = spawnSync(process.execPath, flags, { encoding: 'utf8', timeout: 100_000 })
  expect(result).toMatchObject({ status: 0, stdout: String(COUNT), stderr: '' })
})
