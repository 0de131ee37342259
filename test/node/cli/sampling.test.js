import { expect, test } from 'vitest'
import { scratch } from '../../support/scratch.js'
import { jsonLines, runUdc } from './support.js'

const { write } = scratch()
const lone = Array.from({ length: 20_000 }, (_, i) => `${9 * (i % 200)},${9 * Math.floor(i / 200)}`)

test('a sampled estimate names a size of state that keeps the sketch complete', async () => {
  const file = write('lone.csv', ['x,y', ...lone].join('\n'))
  const run = (size) => runUdc(['estimate', file, '--radius', '1', '--json', '--max-bytes', size])
  const sampled = await run('64KiB')
  expect(jsonLines(sampled.stdout).at(-1).complete).toBe(false)
  const [, size] = /--max-bytes (\w+) should keep it complete/.exec(sampled.stderr)
  const larger = await run(size)
  expect(jsonLines(larger.stdout).at(-1)).toMatchObject({ complete: true, lower: 20_000 })
  expect(larger.stderr).not.toMatch(/max-bytes/)
})
