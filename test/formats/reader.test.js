import { gzipSync } from 'node:zlib'
import { describe, expect, test } from 'vitest'
import { PointReader, readLayout } from '../../lib/formats/index.js'
import { read } from './read.js'

async function readRange(bytes, layout, firstLine) {
  const coords = []
  const onBatch = (batch) => coords.push(...batch.coords)
  const reader = new PointReader({}, { onBatch, layout: structuredClone(layout), firstLine })
  await reader.write(bytes)
  return { coords, clean: await reader.endRange(), lines: reader.lines, missing: reader.missing }
}

describe('byte ranges', () => {
  test.each([
    ['\ufeffTitle\r\nn;lat;lon\r\na;1,5;2\r\n\r\n"b\nc";3;4\r\nd;;5\r\ne;6;7\r\n', 1],
    ['null\n{"p":{"x":1,"y":2}}\n\n{"p":{"x":3,"y":4}}\n', 0],
  ])('every cut of %j gives the whole, or is known to be in a quote', async (text, quoted) => {
    const bytes = Buffer.from(text)
    const whole = await read(bytes)
    const layout = await readLayout([bytes])
    expect(layout.splittable).toBe(true)
    let unclean = 0
    for (let at = layout.dataStart; (at = bytes.indexOf(10, at) + 1);) {
      const first = await readRange(bytes.subarray(layout.dataStart, at), layout)
      if (!first.clean) {
        unclean++
        continue
      }
      const second = await readRange(bytes.subarray(at), layout)
      expect([...first.coords, ...second.coords]).toEqual(whole.coords)
      expect(first.missing + second.missing).toBe(whole.missing)
      expect(layout.dataLine + first.lines + second.lines).toBe(text.split('\n').length)
    }
    expect(unclean).toBe(quoted)
  })

  test('errors count from the first line given', async () => {
    const layout = await readLayout([Buffer.from('x,y\n1,2\n?,3\n')])
    const range = readRange(Buffer.from('1,2\n?,4\n'), layout, 1000)
    await expect(range).rejects.toMatchObject({ line: 1001, column: 'x' })
  })

  test.each([
    ['gzip', gzipSync('1,2\n')],
    ['UTF-16', Buffer.from('1,2\n', 'utf16le')],
    ['a JSON array', Buffer.from('[[1,2]]')],
  ])('%s cannot be split', async (_, bytes) => {
    const layout = await readLayout([bytes])
    expect(layout.splittable).toBe(false)
    await expect(readRange(bytes, layout)).rejects.toMatchObject({ option: 'layout' })
  })
})
