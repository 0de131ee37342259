import { expect, test } from 'vitest'
import { sketchFiles } from '../../../dist/index.js'
import { scratch } from '../../support/scratch.js'

const { write } = scratch()
const options = {
  by: 'id',
  time: 'at',
  period: '1d',
  retain: '11d',
  algorithm: 'lattice',
}

/** Enough rows for several ranges. One key is large enough to outgrow its list of points. */
function tableOf(dateOf, rows = 24_000) {
  const row = (_, i) =>
    `${i % 4 ? 'large' : i % 12},${i % 999 ? dateOf(i) : ''},${(i * 7919) % 5003},${i % 97}`
  return `id,at,x,y\n${Array.from({ length: rows }, row).join('\n')}\n`
}

test('threads give the snapshot, the estimates and the counts of one pass', async () => {
  // Only the last rows show that the month comes first.
  const file = write(
    'late.csv',
    tableOf((i) => (i < 23_900 ? `03/0${1 + (i % 3)}/2021` : '03/13/2021')),
  )
  const [one, two] = [
    await sketchFiles(file, { ...options, threads: 1 }),
    await sketchFiles(file, { ...options, threads: 2 }),
  ]
  expect(Buffer.compare(two.toBytes(), one.toBytes())).toBe(0)
  const estimates = await two.estimates()
  expect(estimates).toEqual(await one.estimates())
  expect([...new Set(estimates.map(({ start }) => start.slice(5, 10)))]).toEqual([
    '03-02',
    '03-03',
    '03-13',
  ])
  expect([two.points, two.skipped]).toEqual([24_000, 25])
})

test('files whose dates have different orders fail as they do in one pass', async () => {
  const files = ['13/03/2021', '03/13/2021'].map((date, k) =>
    write(
      `${k}.csv`,
      tableOf(() => date, 12_000),
    ),
  )
  await expect(sketchFiles(files, { ...options, threads: 2 })).rejects.toMatchObject({
    code: 'UDC_AMBIGUOUS_INPUT',
    file: files[1],
    record: 2,
  })
})
