import { spawnSync } from 'node:child_process'
import { closeSync, existsSync, openSync, readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { describe, expect, test } from 'vitest'
import { resolveSettings } from '../../../lib/api/options.js'
import { describeCover } from '../../../lib/node/cli/describe.js'
import { udcCover } from '../../../lib/index.js'
import { runUdc, startUdc, UDC } from './support.js'
import { scratch } from '../../support/scratch.js'
import { csvOf, offset, scatter } from '../../support/covers.js'

const { directory, write } = scratch()
const udc = (line, input) => runUdc(line.split(' '), directory, input)
const read = (name) => readFileSync(join(directory, name), 'utf8')

const plane = scatter(200, 15).map(([x, y]) => [x + 500_000, y + 4_100_000])
write('plane.csv', csvOf('x,y', plane))
write(
  'pole.csv',
  csvOf(
    'lon,lat',
    scatter(200, 15).map(([x, y]) => offset([0, 90], x - 7, y - 7)),
  ),
)

describe.concurrent('udc cover', () => {
  const inputs = ['plane.csv -r 1', 'pole.csv -r 1m']
  const cases = inputs.flatMap((input) =>
    ['csv', 'ndjson', 'geojson'].map((format) => [input, format]),
  )
  test.each(cases)('of %s as %s passes udc verify', async (input, format) => {
    const cover = await udc(`cover ${input} --format ${format}`)
    expect(cover.stderr).toMatch(/cover 200 points\.\nThat is (at most [\d.]+% above )?the optimum/)
    const verified = await udc(`verify ${input} - --json`, cover.stdout)
    const discs = Number(/(\d+) discs/.exec(cover.stderr)[1])
    expect(JSON.parse(verified.stdout)).toMatchObject({ points: 200, discs, uncovered: 0 })
    expect([cover.status, verified.status]).toEqual([0, 0])
  })

  test("prints the library's centres to the last bit", async () => {
    const stream = udcCover().end({ coords: Float64Array.from(plane.flat()) })
    const centres = (await stream.toArray()).map(({ x, y }) => [x, y])
    expect(await udc('cover plane.csv -q')).toMatchObject({
      stdout: csvOf('x,y', centres),
      stderr: '',
    })
  })

  test('takes the format from the name of --out, and writes many centres as valid GeoJSON', async () => {
    const points = csvOf('lon,lat', scatter(4096, 80))
    expect(await udc('cover -r 2m --out many.geojson', points)).toMatchObject({
      status: 0,
      stdout: '',
    })
    const { features } = JSON.parse(read('many.geojson'))
    expect(features).toHaveLength(4096)
    expect(features[7]).toMatchObject({
      id: 7,
      properties: { radius: 2 },
      geometry: { type: 'Point' },
    })
  })

  test.each(['csv', 'ndjson', 'geojson'])(
    'of no points is empty as %s, and covers none',
    async (format) => {
      const { stdout } = await udc(`cover -r 1 --format ${format}`)
      const verified = await udc('verify plane.csv - -r 1', stdout)
      expect(verified.stdout).toMatch(/^200 of 200 points left uncovered by 0 discs/)
    },
  )

  test('leaves --out as it was when it fails', async () => {
    write('kept.csv', 'old')
    const { status, stderr } = await udc('cover -r 1 --out kept.csv', 'x,y\n1,2\n3,4x\n')
    expect([status, read('kept.csv')]).toEqual([1, 'old'])
    expect(stderr).toMatch(/line 3/)
    expect(readdirSync(directory).filter((name) => name.includes('kept'))).toEqual(['kept.csv'])
  })

  test.each([
    ['--out plane.csv', /would overwrite the input/],
    ['--out a.svg --plot ./a.svg', /name the same file/],
    ['--format xml', /--format must be one of/],
  ])('refuses %s', async (flags, message) => {
    const { status, stderr } = await udc(`cover plane.csv -r 1 ${flags}`)
    expect(stderr).toMatch(message)
    expect(status).toBe(2)
  })

  test('ends quietly when its reader leaves', async () => {
    const { child, result } = startUdc(['cover', '-q', '--effort', 'fast'], directory)
    child.stdin.end(csvOf('x,y', scatter(20_000, 1e5)))
    child.stdout.once('data', () => child.stdout.destroy())
    expect(await result).toMatchObject({ status: 0, stderr: '' })
  })

  test('rounds the excess up, and names what stayed open', () => {
    const lines = describeCover({ lower: 1601, upper: 1613, open: 2 }, 3376, resolveSettings())
    expect(lines[1]).toBe('That is at most 0.8% above the optimum: no cover has fewer than 1,601.')
    expect(lines[2]).toMatch(/^2 components stayed open/)
  })
})

describe.concurrent('udc verify', () => {
  write(
    'row.csv',
    csvOf(
      'x,y',
      Array.from({ length: 10 }, (_, i) => [i, 0.5]),
    ),
  )

  test('counts the misses, shows the first and exits with 1', async () => {
    write('foreign.gz', gzipSync('name;y;x\nA;0,5;0,75\n'))
    const { status, stdout } = await udc('verify row.csv foreign.gz -r 1')
    const lines = stdout.trimEnd().split('\n')
    expect([status, lines.length]).toEqual([1, 7])
    expect(lines[0]).toBe('8 of 10 points left uncovered by 1 disc of radius 1.')
    expect(lines[1]).toBe('  record 3 (2, 0.5) is 0.25 outside the nearest disc')
    expect(lines[6]).toBe('  and 3 more')
  })

  test('measures in the metric it is given', async () => {
    expect((await udc('verify row.csv - -r 5 --metric linf', '5,5.5\n')).status).toBe(0)
    expect((await udc('verify row.csv - -r 5', '5,5.5\n')).status).toBe(1)
  })

  test('points to --cover-columns for a cover that is ambiguous', async () => {
    const cover = 'a,b,c\n7,5,0.5\n'
    const { stderr } = await udc('verify row.csv - -r 5', cover)
    expect(stderr).toMatch(/choose with --cover-columns/)
    expect((await udc('verify row.csv - -r 5 --x 0 --y 1 --cover-columns b,c', cover)).status).toBe(
      0,
    )
  })

  test.each(['row.csv row.csv', '- - -r 1', 'row.csv -r 1'])('%s is bad usage', async (line) => {
    expect((await udc(`verify ${line}`)).status).toBe(2)
  })
})

describe.concurrent('--plot', () => {
  test('draws every disc and point of a cover, and keeps a file name as text', async () => {
    write('<b>&.csv', read('plane.csv'))
    const { stdout } = await udc('cover <b>&.csv -r 1 --plot cover.svg')
    const svg = read('cover.svg')
    expect(svg.match(/<circle/g)).toHaveLength(stdout.trim().split('\n').length - 1)
    expect(svg.match(/h0/g)).toHaveLength(200)
    expect(svg).toContain('&#60;b&#62;&#38;.csv')
  })

  test('draws the bracket along a short stream, and prints only the answer', async () => {
    const [plain, plotted] = [
      await udc('estimate plane.csv -r 1'),
      await udc('estimate plane.csv -r 1 --plot b.svg'),
    ]
    expect(plotted.stdout).toBe(plain.stdout)
    expect(read('b.svg')).toContain(`<title>${plain.stdout.split('\n')[0]}</title>`)
    expect(/<polyline points="([^"]+)"/.exec(read('b.svg'))[1].split(' ').length).toBeGreaterThan(8)
  })
})

test.runIf(existsSync('/dev/full'))('a cover that cannot be printed is not announced', () => {
  const full = openSync('/dev/full', 'w')
  const options = { cwd: directory, stdio: ['ignore', full, 'pipe'], encoding: 'utf8' }
  const { status, stderr } = spawnSync(process.execPath, [UDC, 'cover', 'plane.csv'], options)
  closeSync(full)
  expect(status).toBe(1)
  expect(stderr).toMatch(/udc: standard output: no space left on device\n$/)
})
