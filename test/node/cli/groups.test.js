import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import {
  byName,
  HOUR,
  iso,
  plainEstimates,
  sketchOf,
  split,
  START,
} from '../../api/groups/support.js'
import { randomFrom } from '../../support/inputs.js'
import { scratch } from '../../support/scratch.js'
import { jsonLines, runUdc } from './support.js'

const { directory, write } = scratch()
const udc = (line, input) => runUdc(line.split(' '), directory, input)
const read = (name) => readFileSync(join(directory, name))

const random = randomFrom(1)
const records = Array.from({ length: 120 }, (_, i) => ({
  x: Math.floor(40 * random()),
  y: Math.floor(40 * random()),
  id: `bus ${i % 3}`,
  at: START + (i * HOUR) / 2,
}))
const csvOf = (rows) =>
  ['id,at,x,y', ...rows.map(({ id, at, x, y }) => [id, iso(at), x, y])].join('\n')
const DAILY = '--by id --time at --period 1d'

test('each line of JSON is the estimate of its part of the file, and shards merge to the same', async () => {
  write('odd.csv', csvOf(records.filter((_, i) => i % 2)))
  write('even.csv', csvOf(records.filter((_, i) => i % 2 === 0)))
  const groups = { by: 'id', time: 'at', period: 24 * HOUR }
  const expected = byName(await plainEstimates(split(records, groups), { radius: [2, 5] }))
  await udc(`estimate odd.csv -r 2,5 ${DAILY} --save odd.udc`)
  const both = await udc('estimate even.csv --restore odd.udc --save both.udc --json')
  expect(byName(jsonLines(both.stdout))).toMatchObject(expected)
  const merged = await udc('merge odd.udc both.udc --save all.udc --json')
  expect(byName(jsonLines(merged.stdout))).toMatchObject(expected)
  expect(read('all.udc').equals(sketchOf(records, { ...groups, radius: [2, 5] }).toBytes())).toBe(
    true,
  )
})

test('the table has local times, keys that are safe to print, and notes of what it left out', async () => {
  const input =
    'id,at,x,y\n10,28/03/2021 01:00,0,0\n9,28/03/2021 23:30,0,0\n,28/03/2021 12:00,0,0\n'
  const { stdout, stderr } = await udc(
    `estimate -r 1 ${DAILY} --time-zone Europe/Paris`,
    `${input}9,28/03/2021 00:00,5,5\n\x1b[2J,28/03/2021 12:00,0,0\n9,,1,1\n`,
  )
  expect(stdout.split('\n')).toEqual([
    'start                      end                        id           points  lower  estimate  upper  bracket',
    '2021-03-28T00:00:00+01:00  2021-03-29T00:00:00+02:00  9                 2      2         2      2  certain',
    '2021-03-28T00:00:00+01:00  2021-03-29T00:00:00+02:00  10                1      1         1      1  certain',
    '2021-03-28T00:00:00+01:00  2021-03-29T00:00:00+02:00  ""                1      1         1      1  certain',
    '2021-03-28T00:00:00+01:00  2021-03-29T00:00:00+02:00  "\\u001b[2J"       1      1         1      1  certain',
    '',
  ])
  expect(stderr).toContain('1 with no time in "at"')
})

test('--grace prints each period as it closes, and counts late records', async () => {
  const input = csvOf([...records, records[0]])
  const { stdout, stderr } = await udc(
    'estimate -r 1 --time at --period 1d --grace 1h --json',
    input,
  )
  expect(jsonLines(stdout).map(({ points, late }) => [points, late])).toEqual([
    [48, 0],
    [48, 0],
    [24, 1],
  ])
  expect(stderr).toContain('1 record has come too late')
})

test('--plot draws against time, radius or key, and a key stays text', async () => {
  write('marked.csv', csvOf(records.map((record) => ({ ...record, id: `<${record.id}>` }))))
  for (const [flags, label] of [
    [`-r 2 ${DAILY}`, '>2024-01-02<'],
    ['-r 2,5,10 --by id', '>10<'],
    ['-r 2 --by id', 'error bar'],
  ]) {
    await udc(`estimate marked.csv ${flags} --plot out.svg --effort fast`)
    const svg = String(read('out.svg'))
    expect(svg).toContain(label)
    expect(svg).toContain('&#60;bus 0&#62;')
    expect(svg).not.toMatch(/NaN|undefined|Infinity/)
  }
})

test.each([
  ['--by name', 'id,x,y\na,0,0', 2, '--by is "name", but the columns are "id", "x"'],
  [
    '--time t --period 1d',
    't,x,y\n03/04/2021,0,0',
    1,
    'set --time-format to day-first or month-first',
  ],
  ['--time t --period 1d', 't,x,y\n2021-01-01,0,0\nsoon,0,0', 1, 'record 2: "soon" in "t"'],
])('%s refuses %j', async (flags, input, status, message) => {
  const result = await udc(`estimate -r 1 ${flags}`, input)
  expect(result).toMatchObject({ status, stdout: '', stderr: expect.stringContaining(message) })
})

test('past --max-total-bytes, the sketch so far is saved beside the target', async () => {
  const { status, stderr } = await udc(
    'estimate -r 1 --by at --max-total-bytes 8KiB --save full.udc',
    csvOf(records),
  )
  expect([status, existsSync(join(directory, 'full.udc'))]).toEqual([1, false])
  expect(stderr).toMatch(/ \d+ groups need more than --max-total-bytes \(8 KiB\)/)
  expect(jsonLines((await udc('merge full.udc.partial --json')).stdout)).toHaveLength(
    Number(/(\d+) groups/.exec(stderr)[1]),
  )
})
