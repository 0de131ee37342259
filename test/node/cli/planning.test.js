import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { scratch } from '../../support/scratch.js'
import { jsonLines, runUdc } from './support.js'

const { directory, write } = scratch()
const udc = (line) => runUdc(line.split(' '), directory)
const read = (name) => readFileSync(join(directory, name), 'utf8')

write('homes.csv', 'x,y,population\n0,0,600\n3,0,270\n20,5,100\n40,5,30\n50,5,0\n')
write('shops.csv', 'name,x,y\n"=Al, ""the"" shop",1,0\nBo,19,5\n')
write('depots.csv', 'x,y\n20,4\n')

test('a plan says what it covers, and udc verify agrees', async () => {
  const plan = await udc(
    'cover homes.csv -r 2 --max-discs 1 --weight population --out plan.csv --report plan.json',
  )
  expect(plan.stderr).toContain(
    '1 disc covers 87.0% of the population. No single disc covers more.',
  )
  expect(plan.status).toBe(0)
  expect(read('plan.csv')).toBe('x,y,weight\n1.5,0,870\n')
  expect(JSON.parse(read('plan.json'))).toMatchObject({
    covered: 870,
    coveredAtMost: 870,
    total: 1000,
    points: 5,
  })

  const enough = await udc(
    'verify homes.csv plan.csv -r 2 --weight population --coverage 87% --json',
  )
  expect(jsonLines(enough.stdout)).toMatchObject([{ covered: 870, total: 1000, uncovered: 2 }])
  expect(enough.status).toBe(0)
  const short = await udc(
    'verify homes.csv plan.csv -r 2 --weight population --coverage 0.98 --existing depots.csv',
  )
  expect(short.stdout).toContain(
    'They cover 97.0% of the population: 970 of 1,000. That is not enough.',
  )
  expect(short.status).toBe(1)
})

test('points that no site reaches are shown, and the rest is still covered', async () => {
  const { stdout, stderr, status } = await udc(
    'cover homes.csv -r 2 --sites shops.csv --existing depots.csv --escape-formulas',
  )
  expect(stdout).toBe('x,y,weight,name\n1,0,2,"\'=Al, ""the"" shop"\n')
  expect(stderr).toContain('No site reaches 2 of the points, at 2 places:\n  (40, 5)\n  (50, 5)\n')
  expect(status).toBe(1)
})

test('a limit that keeps a plan from its coverage fails the command', async () => {
  const { stdout, stderr, status } = await udc(
    'cover homes.csv -r 2 --at-points --coverage 90% --max-discs 1 --weight population --format geojson',
  )
  expect(JSON.parse(stdout).features[0].properties).toMatchObject({ radius: 2, weight: 600 })
  expect(stderr).toContain('The plan does not cover 90%, because --max-discs allows no more discs.')
  expect(status).toBe(1)
})

test('udc radius gives centres that udc verify accepts at the printed radius', async () => {
  write('capitals.csv', 'lon,lat\n-9.14,38.72\n24.94,60.17\n23.73,37.98\n')
  const { stdout } = await udc('radius capitals.csv --discs 1 --out middle.geojson')
  const [, km] = /^1 disc covers 3 points at radius (1\d{3}\.\d+) km\.\nThat is the smallest/.exec(
    stdout,
  )
  expect((await udc(`verify capitals.csv middle.geojson -r ${km}km`)).status).toBe(0)
})

test.each([
  ['cover homes.csv --sites shops.csv --at-points', '--sites and --at-points both say'],
  ['cover homes.csv -r 1 --coverage 95', '--coverage must be above 0'],
  ['cover homes.csv -r 1 --sites shops.csv --out shops.csv', 'shops.csv'],
])('udc %s is bad usage', async (line, message) => {
  expect(await udc(line)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) })
})

test('a bad weight names its line, or is skipped and counted', async () => {
  write('bad.csv', 'x,y,w\n0,0,1\n9,0,-1\n')
  expect(await udc('cover bad.csv -r 1 --weight w')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('bad.csv, line 3, column "w": the weight is negative: -1'),
  })
  expect(await udc('cover bad.csv -r 1 --weight w --on-invalid skip')).toMatchObject({
    status: 0,
    stdout: 'x,y,weight\n0,0,1\n',
    stderr: expect.stringContaining('skipped 1 invalid row'),
  })
})
