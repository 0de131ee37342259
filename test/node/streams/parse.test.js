import { once } from 'node:events'
import { createReadStream } from 'node:fs'
import { Readable, Writable } from 'node:stream'
import { pipeline } from 'node:stream/promises'
import { setImmediate as nextTurn } from 'node:timers/promises'
import { fileURLToPath } from 'node:url'
import { describe, expect, test } from 'vitest'
import { batchLength, isBatch, pointAt } from '../../../lib/points.js'
import { ACCEPTS_BATCHES } from '../../../lib/node/streams/batches.js'
import { parse } from '../../../lib/node/streams/parse.js'
import { scratch } from '../../support/scratch.js'

const points = Array.from({ length: 30_000 }, (_, x) => ({ x, y: -x - 0.5 }))
const csv = `x,y\n${points.map(({ x, y }) => `${x},${y}\n`).join('')}`

/** A destination that keeps what it gets. `onItem` may hold it up by returning a promise. */
function sink({ stage = false, onItem } = {}) {
  const items = []
  const write = (item, _, done) => {
    items.push(item)
    const waiting = onItem?.(item)
    if (waiting) waiting.then(() => done())
    else done()
  }
  const stream = new Writable({ objectMode: true, highWaterMark: 1, write })
  return Object.assign(stream, { items, [ACCEPTS_BATCHES]: stage })
}

const flatten = (items) =>
  items.flatMap((item) =>
    isBatch(item) ? Array.from({ length: batchLength(item) }, (_, i) => pointAt(item, i)) : [item],
  )

async function collect(stream, into = []) {
  for await (const item of stream) into.push(item)
  return into
}

test('points are shaped as the input says', async () => {
  expect(await collect(parse().end('lat,lon\n1,2'))).toEqual([{ lon: 2, lat: 1 }])
  expect(await collect(parse().end(Uint8Array.of(49, 44, 50)))).toEqual([{ x: 1, y: 2 }])
  expect(await collect(parse({ dimensions: 3 }).end('1,2,3'))).toEqual([[1, 2, 3]])
})

test('strings are not decoded again, and may be cut inside a character', async () => {
  const parser = parse({ encoding: 'utf-16le', x: '😀', y: 'b' })
  Readable.from('b,😀\n1,2'.split('')).pipe(parser)
  expect(await collect(parser)).toEqual([{ x: 2, y: 1 }])
})

test('it tells the columns, and counts what it skips', async () => {
  const parser = parse({ onInvalid: 'skip' }).end('id,lat,lon\n1,2,3\n2,,3\n3,?,3\n4,NA,3')
  const [[columns]] = await Promise.all([once(parser, 'columns'), collect(parser)])
  expect(columns).toEqual({ columns: ['lon', 'lat'], dimensions: 2, geographic: true })
  expect([parser.skipped, parser.missing, parser.invalid]).toEqual([3, 2, 1])
})

test('a live feed gives each point as its line ends', async () => {
  for (const head of ['x,y\n1,2\n', 'lat;lon\r1,5;2\r', '{"x":1,"y":2}\n', '1,2\n3,4\n']) {
    const parser = parse()
    parser.write(head)
    expect(await once(parser, 'data')).toHaveLength(1)
    parser.destroy()
  }
})

test.each([
  ['batch', 1],
  ['signal', 'stop'],
  ['x', -1],
  ['columns', [1, '1']],
  ['dimensions', 2.5],
  ['delimiter', '::'],
  ['decimal', ';'],
  ['format', 'xml'],
  ['encoding', 'morse'],
  ['onInvalid', 'ignore'],
  ['file', 3],
])('a bad %s names itself and its value', (option, value) => {
  const error = expect.objectContaining({ code: 'UDC_INVALID_OPTION', option, value })
  expect(() => parse({ [option]: value })).toThrow(error)
})

describe('batches', () => {
  test.each([
    ['a stage', undefined, true, true],
    ['any other stream', undefined, false, false],
    ['a stage, if forbidden', false, true, false],
    ['any stream, if forced', true, false, true],
  ])('for %s', async (_, batch, stage, expected) => {
    const out = sink({ stage, onItem: (item) => isBatch(item) && nextTurn() })
    await pipeline(Readable.from([csv]), parse({ batch }), out)
    expect(new Set(out.items.map(isBatch))).toEqual(new Set([expected]))
    expect(flatten(out.items)).toEqual(points)
  })

  test('stop when a listener joins a stalled stage, and resume when it leaves', async () => {
    const parser = parse()
    const heard = []
    const listener = (item) => heard.push(item) === 100 && parser.off('data', listener)
    const join = async () => {
      await nextTurn()
      if (out.items.length === 1) parser.on('data', listener)
    }
    const out = sink({ stage: true, onItem: join })
    await pipeline(Readable.from([csv]), parser, out)
    expect(heard).toHaveLength(100)
    expect(heard.some(isBatch)).toBe(false)
    expect([out.items[0], out.items.at(-1)].every(isBatch)).toBe(true)
    expect(flatten(out.items)).toEqual(points)
  })

  test('never reach an iterator that takes over from a stage', async () => {
    const parser = parse().end(csv)
    const out = parser.pipe(sink({ stage: true, onItem: () => new Promise(() => {}) }))
    while (out.items.length === 0) await nextTurn()
    await nextTurn()
    parser.unpipe(out)
    expect([...flatten(out.items), ...(await collect(parser))]).toEqual(points)
  })

  test('start when a stage is attached late', async () => {
    const parser = parse().end(csv)
    await once(parser, 'columns')
    await nextTurn()
    const out = sink({ stage: true })
    await pipeline(parser, out)
    expect(isBatch(out.items.at(-1))).toBe(true)
    expect(flatten(out.items)).toEqual(points)
  })
})

test('the points before a bad row come out before the error', async () => {
  const seen = []
  const failing = collect(parse().end(`${csv}oops,1\n5,6\n`), seen)
  await expect(failing).rejects.toMatchObject({ line: points.length + 2 })
  expect(seen).toEqual(points)
})

test('an error comes even if nobody reads', async () => {
  const [error] = await once(parse().end('x,y\n1,2\noops,1\n'), 'error')
  expect(error.code).toBe('UDC_INVALID_NUMBER')
})

test('an error names the file that is piped in', async () => {
  const file = fileURLToPath(new URL('../../../LICENSE', import.meta.url))
  await expect(pipeline(createReadStream(file), parse(), sink())).rejects.toMatchObject({ file })
})

test('one huge chunk is read no faster than it is consumed', async () => {
  const parser = parse().end(`x,y\n${'1,2\n,5\n'.repeat(1e6)}`)
  await once(parser, 'readable')
  for (let turn = 0; turn < 20; turn++) await nextTurn()
  expect(parser.readableLength).toBeLessThanOrEqual(parser.readableHighWaterMark)
  expect(parser.missing).toBeLessThan(20_000)
  parser.destroy()
})

test('a signal stops it in the middle of a chunk', async () => {
  const controller = new AbortController()
  const out = sink({ stage: true, onItem: () => controller.abort() })
  const running = pipeline(Readable.from([csv]), parse({ signal: controller.signal }), out)
  await expect(running).rejects.toMatchObject({ name: 'AbortError' })
  expect(out.items).toHaveLength(1)
})

test('a misspelt option is refused, and one meant for another stage is not', () => {
  expect(() => parse({ delimeter: ';' })).toThrow(/no option "delimeter"; .* delimiter,/)
  expect(() => parse({ radius: 2, dimensions: 3 })).not.toThrow()
})

describe('a file stream', () => {
  const { write } = scratch()

  test.each([
    ['is read in larger chunks than its default', {}, 2 ** 18],
    ['keeps a chunk size of its own', { highWaterMark: 5000 }, 5000],
  ])('%s', async (_, options, size) => {
    const file = createReadStream(write('points.csv', csv), options)
    const out = sink()
    const done = pipeline(file, parse(), out)
    const [first] = await once(file, 'data')
    await done
    expect(first.length).toBe(size)
    expect(out.items).toEqual(points)
  })
})

test('piping takes nothing at once from a synchronous source that only looks like a file', async () => {
  const source = new Readable({
    highWaterMark: 2 ** 16,
    read: () => source.push(csv) + source.push(null),
  })
  Object.assign(source, { path: 'points.csv' }).pipe(parse()).resume()
  const [chunk] = await once(source, 'data')
  expect(chunk.length).toBe(csv.length)
})
