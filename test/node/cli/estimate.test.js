import { spawnSync } from 'node:child_process'
import { chmodSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { describe, expect, test, vi } from 'vitest'
import { replaceFile } from '../../../lib/node/cli/files.js'
import { describeBracket } from '../../../lib/node/cli/describe.js'
import { createSketch } from '../../../lib/index.js'
import { scratch } from '../../support/scratch.js'
import { jsonLines, runUdc, startUdc, UDC } from './support.js'

const { directory, write } = scratch()
const udc = (line, input) => runUdc(line.split(' '), directory, input)
const start = (line) => startUdc(line.split(' '), directory)
const read = (name) => readFileSync(join(directory, name))

write('a.csv', 'x,y\n0,0\n3,0\n,7\n10,0\n')
write('b.ndjson.gz', gzipSync('{"x":10,"y":1}\n{"x":20,"y":0}\n'))
write('towns.csv', 'name,lat,lon\nA,48.85,2.35\nB,48.86,2.35\nC,51.5,-0.12\n')

describe('udc estimate', () => {
  test('prints a summary, and says what it took and skipped', async () => {
    const { status, stdout, stderr } = await udc('estimate a.csv --radius 2')
    expect(status).toBe(0)
    expect(stdout).toMatch(/^The smallest cover at radius 2 has exactly 2 discs\.\n\(3 points read/)
    expect(stderr).toBe(
      'a.csv: x from column "x", y from column "y"\na.csv: skipped 1 row with a missing coordinate\n',
    )
    expect(describeBracket({ lower: 1601, upper: 1612 }, 'disc')).toBe(
      'between 1,601 and 1,612 discs',
    )
  })

  test('reads files and standard input as one set, with estimates on the way', async () => {
    const { stdout, stderr } = await udc(
      'estimate a.csv - b.ndjson.gz -qr 2 --json --every 2',
      '30 0',
    )
    expect(stderr).toBe('')
    expect(jsonLines(stdout)).toMatchObject([
      { points: 2, final: false },
      { points: 4, final: false, skipped: 1 },
      { points: 6, final: false },
      { points: 6, final: true, skipped: 1, lower: 4, upper: 4, algorithm: 'adaptive' },
    ])
  })

  test.each([
    ['towns.csv -r 1km', '', { upper: 2 }],
    ['towns.csv -r 5 --metric linf', '', { upper: 1 }],
    ['a.csv -r 2 --problem vertex-cover --effort fast', '', { upper: 1 }],
    ['a.csv b.ndjson.gz -r 2 --threads 2', '', { upper: 3, points: 5, skipped: 1 }],
    ['-r 1 --x 2 --y c --delimiter ! --decimal ,', 'a!c!b\n0!0,5!0\n9!0,5!1\n', { upper: 1 }],
    ['-r 1 --format ndjson --x p.a --y p.b', '{"p":{"a":1,"b":2}}', { points: 1 }],
    ['-r 1 --on-invalid skip', 'x,y\n1,2\n1,oops\n', { points: 1, skipped: 1 }],
    ['--algorithm lattice --columns a,b,c', 'a,b,c\n0,0,0\n0,0,9\n', { upper: 2 }],
    ['-r 1', '', { upper: 0, points: 0 }],
  ])('%s', async (flags, input, expected) => {
    const { stdout } = await udc(`estimate --json ${flags}`, input)
    expect(jsonLines(stdout)).toMatchObject([expected])
  })

  test.each(['two-pass', 'multi-pass'])('%s reads its files again', async (algorithm) => {
    const line = `estimate a.csv b.ndjson.gz -r 2 --metric linf --json --algorithm ${algorithm}`
    const { stdout, stderr } = await udc(line)
    const [result] = jsonLines(stdout)
    expect(result).toMatchObject({ algorithm, points: 5, skipped: 1, final: true })
    expect(result.lower).toBeLessThanOrEqual(3)
    expect(result.upper).toBeGreaterThanOrEqual(3)
    expect(stderr.match(/skipped/g)).toHaveLength(1)
  })

  test('says so if an input is empty', async () => {
    expect(await udc('estimate -r 1')).toMatchObject({ stderr: 'standard input: no points\n' })
  })

  test('estimates by time while its input is still open', async () => {
    const { child, output, result } = start('estimate -r 1 --every-ms 20')
    child.stdin.write('x,y\n0,0\n9,9\n')
    await vi.waitUntil(() => output.stdout.includes('After 2 points'), 60_000)
    child.stdin.end()
    expect(await result).toMatchObject({ status: 0 })
  })

  test.skipIf(process.platform !== 'linux')('shows progress on a terminal, and erases it', () => {
    const command = '(echo 1,2; echo 3,4; sleep 2) | "$NODE" "$UDC" estimate -r 9'
    const env = { ...process.env, NODE: process.execPath, UDC, TERM: 'xterm' }
    const { stdout } = spawnSync('script', ['-qc', command, '/dev/null'], { env, encoding: 'utf8' })
    expect(stdout).toMatch(/reading: \d points?, \d+ s/)
    expect(stdout.split('\r\x1b[K').at(-1)).not.toContain('reading')
  })

  test.each(['--help', 'estimate --help', 'help merge'])('udc %s has examples', async (line) => {
    expect(await udc(line)).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/Examples:\n +udc/),
    })
  })
})

describe('snapshots', () => {
  test('save, restore and merge give the bytes of one pass', async () => {
    await udc('estimate a.csv -r 2 --seed 7 --save a.udc')
    await udc('estimate b.ndjson.gz -r 2 --seed 7 --save b.udc')
    const { stdout } = await udc('merge a.udc - --json --save merged.udc', read('b.udc'))
    expect(jsonLines(stdout)).toMatchObject([{ lower: 3, upper: 3, final: true, skipped: 0 }])
    await udc('estimate b.ndjson.gz --restore a.udc --save a.udc')
    const whole = createSketch({ radius: 2, seed: 7 })
    whole.add({ coords: Float64Array.of(0, 0, 3, 0, 10, 0, 10, 1, 20, 0) })
    expect(read('merged.udc')).toEqual(Buffer.from(whole.toBytes()))
    expect(read('a.udc')).toEqual(read('merged.udc'))
  })

  test('a run that fails or is interrupted leaves the old file', async () => {
    write('kept.udc', 'old')
    expect(await udc('estimate -r 1 --save kept.udc', 'x,y\n1,2\n1,oops')).toMatchObject({
      status: 1,
    })
    const { child, output, result } = start('estimate -r 1 --save kept.udc')
    child.stdin.write('x,y\n1,2\n3,4\n')
    await vi.waitUntil(() => output.stderr.includes('column'), 60_000)
    child.kill('SIGINT')
    expect(await result).toMatchObject({ signal: 'SIGINT', stdout: '' })
    expect(String(read('kept.udc'))).toBe('old')
  })

  test('a write that fails midway leaves the old file and no draft', async () => {
    function* failing() {
      yield 'half'
      throw new Error('midway')
    }
    await expect(replaceFile(write('whole', 'old'), failing())).rejects.toThrow('midway')
    expect(String(read('whole'))).toBe('old')
    expect(readdirSync(directory).filter((name) => name.endsWith('.tmp'))).toEqual([])
  })

  test('a replaced file keeps its mode and the links to it', async () => {
    const [target, link] = [write('private', 'old'), join(directory, 'link')]
    chmodSync(target, 0o600)
    symlinkSync(target, link)
    await replaceFile(link, 'new')
    expect([String(read('private')), statSync(target).mode & 0o777]).toEqual(['new', 0o600])
    expect(lstatSync(link).isSymbolicLink()).toBe(true)
  })
})

describe('failures', () => {
  write('one.udc', createSketch({ maxBytes: '1MiB' }).toBytes())
  write('two.udc', createSketch({ maxBytes: '2MiB' }).toBytes())
  write('maxBytes.csv', 'x,y\n1,2\n3,maxBytes\n')
  write('swapped.csv', 'lon,lat\n1,2\n35,139\n')

  test.each([
    ['estimate a.csv -r 0', 2, /^udc: --radius must be .* received 0$/],
    ['estimate a.csv --max-bytes 1KiB', 2, /--max-bytes must be .* received "1KiB"$/],
    ['estimate a.csv --every-ms soon', 2, /--every-ms must be .* received "soon"$/],
    ['estimate a.csv --threads 0', 2, /--threads must be/],
    ['estimate a.csv --x nope --y y', 2, /a.csv: --x is "nope"/],
    ['estimate a.csv --radios 1', 2, /unknown option '--radios'/],
    ['estimate --algorithm two-pass --metric linf', 2, /standard input can be read only once$/],
    ['estimate a.csv --algorithm multi-pass --metric l1 --save s', 2, /and --save needs/],
    ['estimate a.csv --algorithm intervals', 2, /--algorithm "intervals" does not serve/],
    ['estimate a.csv --algorithm coreset --epsilon 0.001', 2, /--max-bytes/],
    ['estimate - -', 2, /standard input can be read only once/],
    ['estimate a.csv --save a.csv', 2, /--save would overwrite the input a.csv/],
    ['estimate a.csv --save nowhere/a.udc', 1, /udc: nowhere: no such file or directory$/],
    ['estimate a.csv nope.csv', 1, /udc: nope.csv: no such file or directory$/],
    ['estimate .', 1, /is a directory/],
    ['estimate maxBytes.csv', 1, /udc: maxBytes.csv, line 3, column "y": "maxBytes" is not/],
    ['estimate towns.csv swapped.csv -r 1km', 1, /swapped.csv, record 2: latitude 139 .* swapped/],
    ['estimate towns.csv -r 5', 1, /--radius '500m'/],
    ['estimate a.csv --restore one.udc -r 2', 1, /one.udc: .* --radius is 1 in it, not 2/],
    ['merge one.udc two.udc', 1, /two.udc: .* --max-bytes is 2097152 in it, not 1048576/],
    ['merge a.csv', 1, /a.csv: .* not a snapshot/],
    ['merge', 2, /missing required argument/],
  ])('udc %s exits with %i', async (line, status, message) => {
    const result = await udc(line)
    expect(result).toMatchObject({ status, stdout: '' })
    expect(result.stderr.trim()).toMatch(message)
    expect(result.stderr).not.toMatch(/\n\s+at /)
  })

  test('it ends quietly when its reader leaves, though its input goes on', async () => {
    const { child, result } = start('estimate -qr 1 --json --every-ms 5')
    child.stdout.destroy()
    expect(await result).toMatchObject({ status: 0, stderr: '' })
  })

  test('but not before it has saved', async () => {
    const { child, result } = start('estimate -qr 1 --every 1 --save despite.udc')
    child.stdout.destroy()
    child.stdin.end(`x,y\n${'1,2\n'.repeat(500)}`)
    expect(await result).toMatchObject({ status: 0, stderr: '' })
    expect(read('despite.udc')).toEqual(Buffer.from(createSketch().add([1, 2]).toBytes()))
  })
})
