import { once } from 'node:events'
import { existsSync, readdirSync } from 'node:fs'
import { join } from 'node:path'
import { pipeline } from 'node:stream/promises'
import { pathToFileURL } from 'node:url'
import { gzipSync } from 'node:zlib'
import { expect, test, vi } from 'vitest'
import { readPoints, sketchFiles, udcEstimator } from '../../../lib/index.js'
import { workbookOf, writeParquet, zipOf } from '../../support/formats.js'
import { scratch } from '../../support/scratch.js'
import { tableOf } from '../threads/support.js'

const { directory, write } = scratch()

test('it has the options, the counts and the events of parse', async () => {
  const path = write('a.csv.gz', gzipSync('lat,lon,name\n2,1,a\n,,b\nx,y,c\n'))
  const points = readPoints(pathToFileURL(path), { keep: true, onInvalid: 'skip' })
  const columns = once(points, 'columns')
  expect(await points.toArray()).toEqual([{ lon: 1, lat: 2, name: 'a' }])
  expect(await columns).toEqual([{ columns: ['lon', 'lat'], dimensions: 2, geographic: true }])
  expect(points).toMatchObject({ missing: 1, invalid: 1, skipped: 2 })
})

test('the radius of the next stage settles the columns', async () => {
  const path = join(directory, 'both.parquet')
  await writeParquet(
    path,
    'SELECT i / 1000 AS lon, 0 AS lat, 9e4 * i AS x, 0 AS y FROM range(3) t(i)',
  )
  for (const [radius, upper] of [
    ['1km', 1],
    [1000, 3],
  ]) {
    const [estimate] = await pipeline(readPoints(path), udcEstimator({ radius }), (s) =>
      s.toArray(),
    )
    expect(estimate).toMatchObject({ points: 3, upper })
  }
})

test('errors name the file, and come after the points before them', async () => {
  const seen = []
  const path = write('bad.csv', 'x,y\n1,2\n3,z\n')
  const reading = readPoints(path).forEach((point) => seen.push(point))
  await expect(reading).rejects.toMatchObject({ file: path, line: 3 })
  expect(seen).toEqual([{ x: 1, y: 2 }])
  await expect(readPoints(join(directory, 'no')).toArray()).rejects.toMatchObject({
    code: 'ENOENT',
  })
  expect(() => readPoints(7)).toThrow(/path must be/)
  expect(() => readPoints(path, { shet: 1 })).toThrow(/no option "shet"/)
})

test.runIf(existsSync('/proc/self/fd')).each([
  ['a.csv', tableOf(50_000)],
  ['a.zip', zipOf({ 'a.csv': tableOf(50_000) })],
])('stopping early closes %s', async (name, content) => {
  const path = write(name, content)
  const openFiles = () => readdirSync('/proc/self/fd').length
  const before = openFiles()
  const points = readPoints(path)
  await once(points, 'readable')
  expect(openFiles()).toBe(before + 1)
  points.destroy()
  await vi.waitFor(() => expect(openFiles()).toBe(before))
})

test("an abort in the middle of an archive rejects with the signal's reason", async () => {
  const controller = new AbortController()
  const reason = new Error('enough')
  const path = write('long.zip', zipOf({ 'a.csv': tableOf(50_000) }))
  const sketching = sketchFiles(path, { signal: controller.signal, threads: 1 })
  controller.abort(reason)
  await expect(sketching).rejects.toBe(reason)
})

test('sketchFiles takes a sheet', async () => {
  const sheets = {
    A: [
      ['x', 'y'],
      [0, 0],
    ],
    B: [
      ['x', 'y'],
      [0, 0],
      [9, 9],
    ],
  }
  const sketch = await sketchFiles(write('a.xlsx', workbookOf(sheets)), { sheet: 'B' })
  expect(sketch.points).toBe(2)
})
