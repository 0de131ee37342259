import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { check } from '@placemarkio/check-geojson'
import { describe, expect, test } from 'vitest'
import { dataOf, insideRing } from '../../plot/support.js'
import { scratch } from '../../support/scratch.js'
import { runUdc } from './support.js'

const { directory, write } = scratch()
const udc = (line, input) => runUdc(line.split(' '), directory, input)
const read = (name) => readFileSync(join(directory, name), 'utf8')

const HOMES = 'lon,lat,people\n10,50,5\n10.01,50,4\n11,50,3\n12,50,2\n13,50,1\n14,50,0\n'
write('homes.csv', HOMES)
write('sites.csv', 'lon,lat,name\n10,50,A\n11,50,B\n13,50,C\n')
write('depots.csv', 'lon,lat,name\n12,50,Old\n')
const PLAN = '-r 2km --weight people --existing depots.csv'

describe.concurrent('--plot OUT.html', () => {
  test('shows a plan from a pipe, and udc verify draws the same', async () => {
    const flags = '--max-discs 2 --sites sites.csv --out plan.csv --plot plan.html'
    const { stderr } = await udc(`cover ${PLAN} ${flags}`, HOMES)
    const [, title, bound] = /<h1>(.*?)<\/h1><p>(.*?)<\/p>/.exec(read('plan.html'))
    expect(stderr).toContain(`\n${title} ${bound}\n`)
    expect(read('plan.html')).toContain('leaves out 1 point of no weight')
    const expected = {
      existing: { coords: [12, 50], columns: [['name', ['Old']]] },
      centres: { coords: [10, 50, 11, 50], columns: [expect.anything(), ['name', ['A', 'B']]] },
      curve: { covered: [2, 11, 14], total: 15, name: 'people' },
      pointCount: 5,
      covered: { all: [1, 3, 4] },
    }
    expect(dataOf(read('plan.html'))).toMatchObject({ ...expected, siteCount: 1 })

    const verified = await udc(`verify homes.csv plan.csv ${PLAN} --json --plot checked.HTM`)
    expect([verified.status, JSON.parse(verified.stdout).uncovered]).toEqual([1, 1])
    expect(dataOf(read('checked.HTM'))).toMatchObject(expected)
    expect(read('checked.HTM')).toContain('<h1>1 of 6 points left uncovered by 3 discs')
  })

  test('shows the radius that udc radius found, with the tiles that were named', async () => {
    const tiles = 'http://127.0.0.1/{z}/{x}/{y}.png'
    const flags = `--json --plot radius.html --tiles ${tiles} --attribution Us`
    const { upper } = JSON.parse((await udc(`radius homes.csv -k 2 ${flags}`)).stdout)
    expect(dataOf(read('radius.html'))).toMatchObject({
      shape: { radius: upper, sphere: true },
      covered: { all: [6] },
      tiles: { url: tiles, credits: [{ text: 'Us' }] },
    })
  })

  test.each([
    ['cover homes.csv -r 1km --plot no.svg --tiles http://127.0.0.1/t', /--tiles .* OUT.html/],
    ['radius homes.csv -k 1 --plot no.html --tiles osm', /--tiles must be an http/],
    ['verify homes.csv sites.csv -r 1km --plot no.html --attribution Us', /needs --tiles/],
    ['verify homes.csv sites.csv -r 1km --plot sites.csv', /would overwrite the input/],
    ['verify homes.csv sites.csv -r 1 --dimensions 3 --plot no.html', /two dimensions/],
    ['cover homes.csv -r 1km --polygons --out no.csv', /--polygons writes GeoJSON/],
  ])('%s is bad usage', async (line, message) => {
    const { status, stderr } = await udc(line)
    expect([status, stderr]).toEqual([2, expect.stringMatching(message)])
    expect(['no.svg', 'no.html', 'no.csv'].some((name) => existsSync(join(directory, name)))).toBe(
      false,
    )
  })
})

describe.concurrent('--polygons', () => {
  test('writes each disc around its points, with its centre and its site', async () => {
    const { stdout } = await udc(
      'cover homes.csv -r 2km --max-discs 1 --sites sites.csv --polygons',
    )
    const [{ geometry, properties }] = check(stdout).features
    expect(properties).toEqual({ lon: 10, lat: 50, radius: 2000, weight: 2, name: 'A' })
    const inside = [10.01, 10.03].map((lon) => insideRing(geometry.coordinates[0], [lon, 50]))
    expect(inside).toEqual([true, false])
  })

  test('a radius of 0 gives points, and can be drawn', async () => {
    await udc('radius -k 1 --polygons --out zero.geojson --plot zero.svg', 'x,y\n3,4\n')
    expect(check(read('zero.geojson')).features[0].geometry).toEqual({
      type: 'Point',
      coordinates: [3, 4],
    })
    expect(read('zero.svg')).not.toMatch(/NaN|Infinity/)
  })
})
