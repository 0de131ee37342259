import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { writeParquet } from '../../support/formats.js'
import { scratch } from '../../support/scratch.js'
import { jsonLines, runUdc, startUdc } from './support.js'

const { directory, write } = scratch()
write('cover.csv', 'x,y\n0,0\n10,0\n')
const argsOf = (file, flags = '') => `assign ${file} cover.csv -r 5 ${flags}`.trim().split(' ')
const fromPipe = (input, flags) => runUdc(argsOf('-', flags), directory, input)
const fromFile = (name, flags) => runUdc(argsOf(name, flags), directory)

describe.concurrent('udc assign', () => {
  test('passes every row and cell on, with the nearest disc', async () => {
    const rows = ['007,3.0,4,"a, ""b""\nc",=1+1', '8,,,no point,', '9,9,0,,', '10,50,50,far,']
    const added = ['0,5', ',', '1,1', '-1,']
    const { status, stdout, stderr } = await fromPipe(['id,x,y,note,note', ...rows].join('\n'))
    const expected = rows.map((row, i) => `${row},${added[i]}\n`).join('')
    expect(stdout).toBe(`id,x,y,note,note,disc,distance\n${expected}`)
    expect(stderr).toContain('Assigned 2 of 3 points')
    expect(status).toBe(0)
  })

  test('passes on the rows that --on-invalid skips, in their places', async () => {
    const { stdout } = await fromPipe('x,y\n1,0\nq,0\n1e30,0\n2,0\n', '--on-invalid skip')
    expect(stdout).toBe('x,y,disc,distance\n1,0,0,1\nq,0,,\n1e30,0,,\n2,0,0,2\n')
  })

  test('--escape-formulas changes text that could run, and no number', async () => {
    const input = 'x,y,=a,b,c,d,e\n-3,+4,=1+1,@x,-2+3,"\t=1", =1\n'
    const { stdout } = await fromPipe(input, '--escape-formulas --delimiter ,')
    expect(stdout).toBe(`x,y,'=a,b,c,d,e,disc,distance\n-3,+4,'=1+1,'@x,'-2+3,"'\t=1",' =1,0,5\n`)
    expect((await fromPipe(input, '--escape-formulas --format ndjson')).status).toBe(2)
  })

  test("does not overwrite the input's own distance", async () => {
    const { stdout, stderr } = await fromPipe('x,y,distance\n3,4,99\n', '--format ndjson')
    expect(stdout).toBe('{"x":"3","y":"4","distance":"99","disc":0,"distance_2":5}\n')
    expect(stderr).toContain('"distance_2"')
  })

  test('names the columns of a table that has no header, and writes a header for no rows', async () => {
    expect((await fromPipe('a,3,4\n')).stdout).toBe('column0,x,y,disc,distance\na,3,4,0,5\n')
    expect((await fromPipe('x,y\n')).stdout).toBe('x,y,disc,distance\n')
    expect(JSON.parse((await fromPipe('', '--format geojson')).stdout).features).toEqual([])
  })

  test('gives metres on the sphere, and keeps a feature as it was', async () => {
    const geometry = { type: 'Point', coordinates: [0, 1, 30] }
    const features = [
      { type: 'Feature', id: 'a', geometry, properties: { tags: ['t'] } },
      { type: 'Feature', geometry: null, properties: { tags: null } },
    ]
    write('in.geojson', JSON.stringify({ type: 'FeatureCollection', features }))
    await fromFile('in.geojson', '-r 200km --out out.geojson')
    expect(JSON.parse(readFileSync(join(directory, 'out.geojson'), 'utf8')).features).toMatchObject(
      [
        {
          ...features[0],
          properties: { tags: ['t'], disc: 0, distance: expect.closeTo(111_195, 0) },
        },
        { ...features[1], properties: { tags: null, disc: null, distance: null } },
      ],
    )
    expect((await fromFile('in.geojson', '-r 200km')).stdout).toMatch(
      /^id,tags,lon,lat,disc,distance\na,"\[""t""\]",0,1,0,111195\.\d+\n,,,,,\n$/,
    )
  })

  test('a CSV header has every field of a file, and a pipe with a late field is refused', async () => {
    const input = `${'{"x":3,"y":4}\n'.repeat(20_000)}{"x":9,"y":0,"late":true}\n`
    const { stdout } = await fromFile(write('late.ndjson', input))
    expect(stdout).toMatch(/^x,y,late,disc,distance\n3,4,,0,5\n.*\n9,0,true,1,1\n$/s)
    expect((await fromPipe(input)).stderr).toMatch(/"late" first appears .*--format ndjson/)
    const lines = jsonLines((await fromPipe(input, '--format ndjson')).stdout)
    expect(lines.at(-1)).toEqual({ x: 9, y: 0, late: true, disc: 1, distance: 1 })
  })

  test('reads Parquet', async () => {
    const query = `SELECT 9007199254740993 AS id, TIMESTAMP '2024-05-01 10:00:00' AS at,
      unnest([3, NULL]) AS x, 4 AS y`
    await writeParquet(join(directory, 'in.parquet'), query)
    const start = '9007199254740993,2024-05-01T10:00:00'
    expect((await fromFile('in.parquet')).stdout).toBe(
      `id,at,x,y,disc,distance\n${start},3,4,0,5\n${start},,4,,\n`,
    )
  })

  test('leaves --out as it was if a row is bad, and never writes over an input', async () => {
    const out = write('kept.csv', 'old')
    const { status, stderr } = await fromPipe('x,y\n1,2\n3,z\n', '--out kept.csv')
    expect([status, readFileSync(out, 'utf8')]).toEqual([1, 'old'])
    expect(stderr).toContain('line 3')
    expect((await fromPipe('x,y\n1,2\n', '--out cover.csv')).status).toBe(2)
  })

  test('writes rows before its input ends, and stops quietly when nobody reads them', async () => {
    const { child, output, result } = startUdc(argsOf('-', '--quiet'), directory)
    child.stdin.write('x,y\n3,4\n')
    await expect.poll(() => output.stdout, { timeout: 20_000 }).toContain('3,4,0,5\n')
    child.stdout.destroy()
    child.stdin.write('1,1\n')
    expect(await result).toMatchObject({ status: 0, stderr: '' })
  })
})
