// Every line of fixtures/untidy/expected.tsv: a file, the flags to read it with, and the result.
import { readdirSync, readFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { expect, test } from 'vitest'
import { scratch } from '../../support/scratch.js'
import { runUdc } from './support.js'

const folder = fileURLToPath(new URL('../../fixtures/untidy/', import.meta.url))
const { directory, write } = scratch()
write('none.csv', 'x,y\n')

const cases = readFileSync(`${folder}expected.tsv`, 'utf8')
  .trim()
  .split('\n')
  .slice(1)
  .map((line) => line.split('\t'))

/** What the refusals must mention. A file that may be either read or refused has to be read. */
const MENTIONS = {
  'unquoted-comma-last-cell-empty.csv': /line 3: the row has 6 fields/,
  'metres-read-as-degrees.csv': /"easting", "northing" .* not degrees.* bare .* --radius 5 /,
  'repeated-names.csv': /by index .*\(0, 1\) .*\(3, 4\)/,
  'shift-jis.ndjson': /--encoding/,
}

/** Against an empty cover, `udc verify` lists the first points and counts all of them. */
function listPoints(file, flags) {
  return runUdc(['verify', folder + file, 'none.csv', '--json', ...flags.split(' ')], directory)
}

test('every file has its line', () => {
  const files = readdirSync(folder).filter((file) => file !== 'expected.tsv')
  expect(cases.map(([file]) => file).sort()).toEqual(files.sort())
})

test.each(cases)('%s %s: %s', async (file, flags, result) => {
  const { status, stdout, stderr } = await listPoints(file, flags)
  if (file in MENTIONS) {
    expect(result).toContain('refuse')
    expect({ status, stdout }).toEqual({ status: 1, stdout: '' })
    expect(stderr).toMatch(MENTIONS[file])
    return
  }
  expect(stdout, stderr).not.toBe('')
  const { points, skipped, first } = JSON.parse(stdout)
  expect(points).toBe(parseInt(result))
  expect(skipped).toBe(Number(/(\d+) skipped/.exec(result)?.[1] ?? 0))
  const listed = [...result.matchAll(/(?:first|second) (-?[\d.]+),(-?[\d.]+)/g)]
  expect(listed).not.toEqual([])
  listed.forEach(([, x, y], index) => expect(first[index].point).toEqual([+x, +y]))
})

test('metres that are refused as degrees take 2 discs with a bare radius', async () => {
  const { stdout } = await runUdc(['cover', 'metres-read-as-degrees.csv', '--radius', '5'], folder)
  expect(stdout.trim().split('\n')).toHaveLength(1 + 2)
})
