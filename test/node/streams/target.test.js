// The radius of the stage that takes the points is evidence for which columns hold them.
import { Readable } from 'node:stream'
import { expect, test, vi } from 'vitest'
import { assign, parse, sketchFiles, udcCover, udcEstimator } from '../../../lib/index.js'
import { scratch } from '../../support/scratch.js'

const { write } = scratch()
const both = 'x,y,lat,lon\n691000,5334000,48.1,11.5\n692000,5335000,48.2,11.6\n'

/** Pipes text through a parser into stages, and gives what the parser reported. */
async function run(text, options, ...stages) {
  const parser = parse(options)
  const seen = { warnings: [] }
  parser.on('columns', ({ columns }) => (seen.columns = columns))
  parser.on('warning', (warning) => seen.warnings.push(warning))
  const ended = new Promise((resolve, reject) => parser.on('end', resolve).on('error', reject))
  for (const stage of stages) parser.pipe(stage).resume()
  if (stages.length === 0) parser.resume()
  Readable.from([text]).pipe(parser)
  await ended
  return { ...seen, invalid: parser.invalid }
}

test.each([udcEstimator, udcCover, (options) => assign([], options)])(
  'the radius of a stage chooses the columns (%#)',
  async (stage) => {
    expect((await run(both, {}, stage({ radius: '1km' }))).columns).toEqual(['lon', 'lat'])
    expect((await run(both, {}, stage({ radius: 1000 }))).columns).toEqual(['x', 'y'])
  },
)

test("so does a radius among the parser's options", async () => {
  expect((await run(both, { radius: '1km' })).columns).toEqual(['lon', 'lat'])
})

test('without a radius, or with stages that differ, the choice is left to the user', async () => {
  const stages = [udcEstimator({ radius: '1km' }), udcEstimator({ radius: 1000 })]
  await expect(run(both, {})).rejects.toMatchObject({ code: 'UDC_AMBIGUOUS_INPUT' })
  await expect(run(both, {}, ...stages)).rejects.toMatchObject({ code: 'UDC_AMBIGUOUS_INPUT' })
})

test('two bare numbers give a warning only where they are taken as degrees', async () => {
  const on = async (radius) => (await run('1,2\n3,4\n', {}, udcEstimator({ radius }))).warnings
  expect(await on('1km')).toMatchObject([{ code: 'UDC_AMBIGUOUS_INPUT' }])
  expect(await on(1)).toEqual([])
})

test('x and y are out of range only for a stage on the sphere', async () => {
  const on = (radius) => run('x,y\n1,2\n3,400\n', { onInvalid: 'skip' }, udcEstimator({ radius }))
  expect((await on('1km')).invalid).toBe(1)
  expect((await on(1)).invalid).toBe(0)
})

test('sketchFiles takes the radius as evidence, warns, and has records and quote', async () => {
  const warn = vi.spyOn(process, 'emitWarning').mockImplementation(() => {})
  const files = [
    write('both.csv', both),
    write('bare.csv', '"a,1.5,2\nb,3,400\n'),
    write('lists.json', '{"a":[{"x":1,"y":2}],"b":[{"x":3,"y":4}]}'),
  ]
  const options = { radius: '1km', onInvalid: 'skip', quote: false, records: 'b' }
  expect(await sketchFiles(files, options)).toMatchObject({ points: 4, skipped: 1 })
  expect(warn.mock.calls).toMatchObject([[{ code: 'UDC_AMBIGUOUS_INPUT', file: files[1] }]])
  warn.mockRestore()
})
