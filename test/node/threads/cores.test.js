import { mkdirSync, mkdtempSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { expect, test } from 'vitest'
import { scratch } from '../../support/scratch.js'
import { node, patching } from './support.js'

const { directory } = scratch()
const THREADS = new URL('../../../dist/node/threads/index.js', import.meta.url)

/** The default threads for reading and for solving, on a machine with these cores and files. */
async function threadsOn(cores, files) {
  const root = mkdtempSync(join(directory, 'root-'))
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(root, path)), { recursive: true })
    writeFileSync(join(root, path), `${content}\n`)
  }
  const machine = patching(`os.availableParallelism = () => ${cores}
    const { readFileSync } = fs
    fs.readFileSync = (path, ...rest) =>
      readFileSync(/^.(proc|sys)\\b/.test(path) ? ${JSON.stringify(root)} + path : path, ...rest)`)
  const program = `import { readingThreads, withThreads } from '${THREADS}'
    const solving = await withThreads(undefined, async (pool) => pool?.threads ?? 1)
    console.log(JSON.stringify([readingThreads([{ size: 1e12 }]), solving, readingThreads([{ size: 1 }], 16)]))`
  const { stdout } = await node([...machine, '--input-type=module', '-e', program])
  return JSON.parse(stdout)
}

const v2 = (group, limits) => ({
  'proc/self/cgroup': `0::${group}`,
  'proc/self/mountinfo': '30 22 0:26 / /sys/fs/cgroup rw shared:4 - cgroup2 cgroup2 rw',
  ...Object.fromEntries(
    Object.entries(limits).map(([path, limit]) => [`sys/fs/cgroup${path}/cpu.max`, limit]),
  ),
})

// Like many hosts, this one also mounts a version 2 hierarchy that has no controllers.
const v1 = (group, top, quotas) => ({
  'proc/self/cgroup': `5:cpuset:/other\n4:cpu,cpuacct:${group}\n0::/`,
  'proc/self/mountinfo': [
    '31 22 0:27 / /sys/fs/cgroup/cpuset rw - cgroup cgroup rw,cpuset',
    `32 22 0:28 ${top} /sys/fs/cgroup/cpu,cpuacct rw - cgroup cgroup rw,cpu,cpuacct`,
    '33 22 0:29 / /sys/fs/cgroup/unified rw - cgroup2 cgroup2 rw',
  ].join('\n'),
  ...Object.fromEntries(
    Object.entries(quotas).flatMap(([path, quota]) => [
      [`sys/fs/cgroup/cpu,cpuacct${path}/cpu.cfs_quota_us`, quota],
      [`sys/fs/cgroup/cpu,cpuacct${path}/cpu.cfs_period_us`, 50_000],
    ]),
  ),
})

test.each([
  ['version 2 in a container', 2, v2('/', { '': '200000 100000' })],
  ['half a core', 1, v2('/', { '': '50000 100000' })],
  ['two and a half cores', 3, v2('/', { '': '250000 100000' })],
  ['a tighter parent', 3, v2('/a/b/c', { '/a': '3 1', '/a/b': 'max 1', '/a/b/c': '5 1' })],
  ['a tighter child', 2, v2('/a/b', { '/a': '6 1', '/a/b': '2 1', '/a/z': '1 1' })],
  ['version 2 with no limit', 8, v2('/a', { '/a': 'max 100000' })],
  ['version 1 on a host', 4, v1('/a/b', '/', { '': -1, '/a': 200_000, '/a/b': -1 })],
  ['version 1 in a container', 2, v1('/docker/c', '/docker/c', { '': 100_000 })],
  ['a group inside a container', 1, v1('/a b/c', '/a\\040b', { '': 100_000, '/c': 50_000 })],
  ['a group outside the mount', 2, v1('/', '/docker/c', { '': 100_000 })],
  ['version 1 with no limit', 8, v1('/', '/', { '': -1 })],
  ['a limit that is no number', 8, v2('/', { '': 'what' })],
  ['no control groups', 8, {}],
])('on 16 cores, %s gives %i thread(s) unless more are asked for', async (_, count, files) => {
  expect(await threadsOn(16, files)).toEqual([count, count, 16])
})

test('a quota adds no cores', async () => {
  expect(await threadsOn(2, v2('/', { '': '6 1' }))).toEqual([2, 2, 16])
})
