// The commands that a refusal suggests are given to a shell, in which a function takes the tool's place.
import { expect, test } from 'vitest'
import { scratch } from '../../support/scratch.js'
import { execute } from '../threads/support.js'
import { runUdc } from './support.js'

const { directory: cwd, write } = scratch()
const NAME = `-it's $(echo no) "epsilon" \`echo no\`; a.bin`
const PATH = `./${NAME}`
const SHAPEFILE = Buffer.from('\0\0\x27\x0a\0\0\0\0')

test.skipIf(process.platform === 'win32').each([
  [SHAPEFILE, 'ogr2ogr', ['-f', 'GeoJSONSeq', `${PATH}.geojsonl`, PATH]],
  ['SQLite format 3\0', 'ogr2ogr', ['-f', 'GeoJSONSeq', `${PATH}.geojsonl`, PATH]],
  ['fgb\x03fgb\0', 'ogr2ogr', ['-f', 'GeoJSONSeq', `${PATH}.geojsonl`, PATH]],
  ['ARROW1\0\0', 'python3', ['-c', expect.stringContaining('open_file'), PATH, `${PATH}.parquet`]],
  ['\xd0\xcf\x11\xe0\xa1', 'soffice', ['--headless', '--convert-to', 'xlsx', PATH]],
])('the name of the file reaches the tool unchanged: %#', async (start, tool, expected) => {
  write(NAME, Buffer.from(start, 'latin1'))
  const { status, stderr } = await runUdc(['estimate', '--', NAME], cwd)
  expect(status).toBe(1)
  const [, command] = /with the command: (.*)\n$/.exec(stderr)
  const script = `${tool}() { printf '%s\\n' "$@"; }; ${command}`
  const { stdout } = await execute('sh', ['-c', script], { cwd })
  expect(stdout.trimEnd().split('\n')).toEqual(expected)
})

test('standard input is called FILE', async () => {
  const { stderr } = await runUdc(['estimate'], cwd, SHAPEFILE)
  expect(stderr).toMatch(/ogr2ogr -f GeoJSONSeq 'FILE.geojsonl' 'FILE'\n$/)
})
