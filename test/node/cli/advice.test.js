// Every piece of advice in an error or a warning about the input has to work when it is followed.
import { expect, test } from 'vitest'
import { scratch } from '../../support/scratch.js'
import { runUdc } from './support.js'

const { directory, write } = scratch()
write('none.csv', '')

const json = JSON.stringify
const latin1 = (text) => Buffer.from(text, 'latin1')
const a = { lon: 1.5, lat: 2 }
const b = { lon: -3, lat: 4 }
const c = { lon: 5, lat: 6 }
const projected = json({
  type: 'FeatureCollection',
  crs: { properties: { name: 'EPSG:3857' } },
  features: [{ type: 'Feature', geometry: { type: 'Point', coordinates: [1.5, 2] } }],
})

/** The first points of an input, which `udc verify` lists against an empty cover, and its notes. */
async function read(input, flags) {
  const radius = flags.includes('--radius') ? [] : ['--radius', '1km']
  const args = ['verify', '-', 'none.csv', '--json', ...radius, ...flags.split(' ').filter(Boolean)]
  const { stdout, stderr } = await runUdc(args, directory, input)
  return { coords: stdout && JSON.parse(stdout).first.flatMap(({ point }) => point), stderr }
}

const first = [1.5, 2]
const both = [1.5, 2, -3, 4]

// Each case is an input, its flags, and then for each piece of advice: its words, the flags or the
// changed input that follow it, and the coordinates that result.
test.each(
  [
    ['a,b,c\n1.5,2,3', '', ['--x and --y', '--x a --y b', first]],
    ['9,1.5,2', '', ['(counted from 0); choose with --x and --y', '--x 1 --y 2', first]],
    ['x,y,y\n1.5,9,2', '', ['(0, 1) or (0, 2)', '--x 0 --y 2', first]],
    ['x,y,y\n1.5,9,2', '--x x --y y', ['by index from 0', '--x 0 --y 2', first]],
    [
      'x,y,g\n1.5,2,POINT(-3 4)',
      '',
      ['--x and --y', '--x x --y y', first],
      ['one column with --columns', '--columns g', [-3, 4]],
    ],
    ['# lat, lon of the stops\n2,1.5\n4,-3', '', ['--x and --y', '--x 1 --y 0', both]],
    [
      'x,y,z\n1,3,2,\n2,5,4,',
      '',
      ['counting the fields of a row from 0', '--x 1 --y 2', [3, 2, 5, 4]],
    ],
    ['a,b\n1.5,2', '--x a --y c', ['the columns are "a", "b"', '--x a --y b', first]],
    ['1.5:2\n-3:4', '', ['--delimiter', '--delimiter :', both]],
    ['1,5 a 2,0', '', ['say which with --delimiter', '--delimiter space', first]],
    [
      'x,y\n"1,500",2',
      '',
      ["set --decimal to ','", '--decimal ,', first],
      ['without thousands separators', { input: 'x,y\n15,2' }, [15, 2]],
    ],
    ['x;y\n1.500;2', '--decimal ,', ["set --decimal to '.'", '--decimal .', first]],
    ['n,x,y\n"a,1.5,2\nb,-3,4', '', ['setting --no-quote', '--no-quote', both]],
    ['n,x,y\n"a,1.5,2\n"b" c,-3,4', '', ['setting --no-quote', '--no-quote', both]],
    [
      'n,x,y\n"a,1.5,2\n5",-3,4',
      '',
      ['setting --no-quote', '--no-quote', both],
      ['set --quote to true', '--quote true', [-3, 4]],
    ],
    [
      'n,x,y\nc,1.5,2\na,b,-3,4',
      '',
      ['needs quotes', { input: 'n,x,y\nc,1.5,2\n"a,b",-3,4' }, both],
    ],
    ['x y n\n1.5 2 a\n-3 4', '', ['needs quotes', { input: 'x y n\n1.5 2 a\n-3 4 ""' }, both]],
    [
      'easting,northing\n1.5,2',
      '--radius 5m',
      ['such as --radius 5 ', '--radius 5', first],
      ['choose with --x and --y', '--radius 5m --x easting --y northing', first],
    ],
    ['g\nSRID=3857;POINT(1.5 2)', '', ['such as --radius 1000 ', '--radius 1000', first]],
    [
      projected,
      '',
      ['such as --radius 1000 ', '--radius 1000', first],
      ['set --columns to geometry', '--columns geometry', first],
    ],
    ['lon,lat\n691000,5334000', '', ['as a bare number', '--radius 1000', [691000, 5334000]]],
    ['x,y\n200,5334000', '', ['as a bare number', '--radius 1000', [200, 5334000]]],
    ['lon,lat\n1.5,2\n1,400', '', ['setting --on-invalid to skip', '--on-invalid skip', first]],
    ['x,y\n35,139', '', ['swapped?', '--x y --y x', [139, 35]]],
    ['lon,lat\n35,139', '', ['swapped?', '--x lat --y lon', [139, 35]]],
    [
      'lon,lat\n1.5,2',
      '--radius 5',
      ["as in --radius '500m'", '--radius 500m', first],
      ["set --metric to 'l2'", '--radius 5 --metric l2', first],
    ],
    [
      'lat,lon (°W)\n2,1.5\n4,-3',
      '',
      ['out of the heading', { input: 'lat,lon\n2,1.5\n4,-3' }, both],
    ],
    [
      '{"u":1.5,"v":{"w":2}}',
      '',
      ['among "u", "v.w"; choose with --x and --y', '--x u --y v.w', first],
    ],
    [
      '[1.5,2,3]',
      '--radius 1',
      ['set --dimensions', '--radius 1 --dimensions 3', [1.5, 2, 3]],
      ['counting from 0, choose with --x and --y', '--radius 1 --x 0 --y 1', first],
    ],
    [
      json({ p: [a], q: { r: [b] } }),
      '',
      ['"p", "q.r"; choose one with --records', '--records q.r', [-3, 4]],
    ],
    [json({ p: [a] }), '--records q', ['the lists are "p"', '--records p', first]],
    [
      json({ rows: [[1.5, 2]] }),
      '',
      ['"rows", name that list with --records', '--records rows', first],
    ],
    [json({ rows: [{ u: 1.5, v: 2 }] }), '', ['choose with --x and --y', '--x u --y v', first]],
    [json({ by: { a, b, c } }), '', ['set --records to "by.*"', '--records by.*', [...both, 5, 6]]],
    [
      `${json({ ...a, trail: [c] }, null, 1)}\n${json({ ...b, trail: [c] }, null, 1)}`,
      '',
      ['set --records to "trail"', '--records trail', [5, 6, 5, 6]],
      ['or to "."', '--records .', both],
    ],
    [
      `${json(a)}\n${json({ at: b })}`,
      '',
      ['set --on-invalid to skip', '--on-invalid skip', first],
    ],
    [
      latin1('{"n":"\x95\\","x":1.5,"y":2}\n'),
      '',
      ['shift_jis, with --encoding', '--encoding shift_jis', first],
    ],
    [
      latin1('{"x":1.5,"y":2}\n{"n":"\x95\\","x":-3,"y":4}\n'),
      '',
      ['shift_jis, with --encoding', '--encoding shift_jis', both],
    ],
    ['n,x,y,m\nc,1.5,2,d\n"a,-3,4,5"', '', ['setting --no-quote', '--no-quote', both]],
    [
      'h,x,y\n1,0.5,1.5,2\n2,0.5,-3.0,4',
      '',
      ['a heading for each', { input: 'n,h,x,y\n1,0.5,1.5,2\n2,0.5,-3.0,4' }, both],
    ],
    // Warnings
    ['2,1.5\n4,-3', '', ['set --x and --y to 1, 0', '--x 1 --y 0', both]],
    ['[2,1.5]\n[4,-3]', '', ['set --x and --y to 1, 0', '--x 1 --y 0', both]],
    [
      'n,at\na,"(1.500, 2.000)"',
      '',
      ['set --x and --y to "at.0", "at.1"', '--x at.0 --y at.1', first],
    ],
    ['a,"(1.500, 2.000)"', '', ['set --x and --y to "1.0", "1.1"', '--x 1.0 --y 1.1', first]],
    ['{"loc":[2,1.5]}', '', ['set --x and --y to "loc.1", "loc.0"', '--x loc.1 --y loc.0', first]],
    [
      '{"geo":"1.5,2.0"}',
      '',
      ['set --x and --y to "geo.0", "geo.1"', '--x geo.0 --y geo.1', first],
    ],
    [
      `${json({ ...c, trail: [a] })}\n${json({ ...c, trail: [b] })}`,
      '',
      ['its list "trail" is not', '--records trail', both],
    ],
  ].map(([input, flags, ...advice]) => ({ name: String(input), input, flags, advice })),
)('the advice for $name $flags', async ({ input, flags, advice }) => {
  const { stderr } = await read(input, flags)
  for (const [words, remedy, coords] of advice) {
    expect(stderr).toContain(words)
    const followed = await (remedy.input ? read(remedy.input, flags) : read(input, remedy))
    expect(followed.coords, followed.stderr).toEqual(coords)
    expect(followed.stderr).not.toContain(words)
  }
})
