import { createReadStream } from 'node:fs'
import { pipeline, Readable } from 'node:stream'
import { describe, expect, test, vi } from 'vitest'
import { multiPass, parse } from '../../../lib/index.js'
import { scratch } from '../../support/scratch.js'

const line = Array.from({ length: 200 }, (_, i) => [0.7 * i, 0])
const linf = { metric: 'linf' }

test.each([
  [{ algorithm: 'two-pass' }, 2],
  [{ windowSize: 4 }, 2],
  [{ windowSize: 9 }, 5],
  [{ algorithm: 'strips' }, 1],
])('%j reads its source %i times', async (options, passes) => {
  const open = vi.fn(() => Readable.from(line))
  expect(await multiPass(open, { ...linf, ...options })).toMatchObject({ points: 200, final: true })
  expect(open).toHaveBeenCalledTimes(passes)
})

test('the order may differ between passes', async () => {
  const points = [...line]
  expect(await multiPass(async () => points.reverse(), linf)).toEqual(
    await multiPass(() => line, linf),
  )
})

describe('on files', () => {
  const { directory, write } = scratch()
  const open = (file) => () => pipeline(createReadStream(file), parse(), () => {})

  test('gives what the same points give', async () => {
    const file = write('line.csv', ['x,y', ...line].join('\n'))
    expect(await multiPass(open(file), linf)).toEqual(await multiPass(() => line, linf))
  })

  test("rejects with the source's error", async () => {
    await expect(multiPass(open(`${directory}/absent.csv`), linf)).rejects.toThrow(/ENOENT/)
  })
})

describe('a source that changed', () => {
  const changing = (later) => vi.fn(() => later).mockReturnValueOnce(line)
  const once = (source) => () => source

  test.each([
    ['one point fewer', () => changing(line.slice(1))],
    ['one point moved', () => changing(line.with(7, [4.9, 1e-9]))],
    ['x and y swapped', () => changing(line.map(([x, y]) => [y, x]))],
    ['the same stream again', () => once(Readable.from(line))],
    ['the same iterator again', () => once(line.values())],
  ])('%s', async (_, source) => {
    for (const algorithm of ['two-pass', 'multi-pass']) {
      const running = multiPass(source(), { ...linf, algorithm })
      await expect(running).rejects.toMatchObject({ code: 'UDC_SOURCE_CHANGED' })
    }
  })
})

test('options are refused before the source is opened', async () => {
  const open = vi.fn()
  await expect(multiPass(open)).rejects.toThrow(
    /does not serve .* metric 'l2'.* metric 'l1' or 'linf'.* set algorithm to 'adaptive'/,
  )
  await expect(multiPass(open, { ...linf, epsilon: 0.001 })).rejects.toThrow(/needs/)
  await expect(multiPass(open, { ...linf, signal: AbortSignal.abort() })).rejects.toThrow(/abort/)
  await expect(multiPass(line, linf)).rejects.toThrow(/openSource must be a function/)
  expect(open).not.toHaveBeenCalled()
  await expect(multiPass(open, linf)).rejects.toThrow(/returns a stream or iterable/)
})

test('a signal stops an endless pass', async () => {
  function* endless() {
    for (;;) yield [0, 0]
  }
  const running = multiPass(endless, { ...linf, signal: AbortSignal.timeout(20) })
  await expect(running).rejects.toMatchObject({ name: 'AbortError' })
})
