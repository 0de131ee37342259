/**
 * How many threads to use by default. Node 20 counts all the machine's cores even inside a
 * container that may use only a few of them, so the CPU quota is read here from Linux's control
 * groups.
 */

import { readFileSync } from 'node:fs'
import { availableParallelism } from 'node:os'
import { posix } from 'node:path'

/** More threads gain little, since some work stays on the calling thread, and each needs a heap. */
const MAX_DEFAULT_THREADS = 8

export function defaultThreads(): number {
  return Math.min(availableParallelism(), Math.ceil(cpuQuota()), MAX_DEFAULT_THREADS)
}

/**
 * How many cores' worth of time this process may use, or Infinity. A group is bound by the quota of
 * every group above it, so this is the least of those quotas.
 */
function cpuQuota(): number {
  const memberships = readOrEmpty('/proc/self/cgroup')
  let least = Infinity
  for (const { version, top, mountPoint } of cpuMounts(readOrEmpty('/proc/self/mountinfo'))) {
    const group = groupOf(memberships, version)
    if (group === undefined) continue
    for (const directory of ancestry(group, top)) {
      const setting = (name: string): string => readOrEmpty(posix.join(mountPoint, directory, name))
      const [quota, period] =
        version === 2
          ? setting('cpu.max').split(' ')
          : [setting('cpu.cfs_quota_us'), setting('cpu.cfs_period_us')]
      // No limit is written as "max" or −1, and neither gives a positive number.
      const cores = Number(quota) / Number(period)
      if (cores > 0) least = Math.min(least, cores)
    }
  }
  return least
}

interface Mount {
  version: 1 | 2
  /** The group that appears at the mount point. In a container it is often the container's own. */
  top: string
  mountPoint: string
}

/** The mounted hierarchies that can hold a CPU quota. proc_pid_mountinfo(5) gives the format. */
function* cpuMounts(mountinfo: string): Generator<Mount> {
  for (const line of mountinfo.split('\n')) {
    const [mount, filesystem = ''] = line.split(' - ')
    const [type, , options = ''] = filesystem.split(' ')
    if (type !== 'cgroup2' && !(type === 'cgroup' && listsCpu(options))) continue
    const [top, mountPoint] = mount.split(' ').slice(3, 5).map(unescapeOctal)
    yield { version: type === 'cgroup2' ? 2 : 1, top, mountPoint }
  }
}

/** The path of this process's group. A line is `id:controllers:path`, with no controllers in v2. */
function groupOf(memberships: string, version: 1 | 2): string | undefined {
  for (const [, controllers, path] of memberships.matchAll(/^\d+:([^:\n]*):(.*)$/gm)) {
    if (version === 2 ? controllers === '' : listsCpu(controllers)) return path
  }
  return undefined
}

/** The directories of a group and of those above it, relative to the mount point of `top`. */
function ancestry(group: string, top: string): string[] {
  const names = posix.relative(top, group).split('/')
  // A container may be told a path on its host, and be shown only its own group.
  if (names[0] === '..' || names[0] === '') return ['']
  return ['', ...names.map((_, depth) => names.slice(0, depth + 1).join('/'))]
}

function listsCpu(list: string): boolean {
  return list.split(',').includes('cpu')
}

function unescapeOctal(path: string): string {
  return path.replace(/\\([0-7]{3})/g, (_, digits) => String.fromCharCode(parseInt(digits, 8)))
}

/** Other systems lack these files, and Node's permission model may forbid reading them. */
function readOrEmpty(path: string): string {
  try {
    return readFileSync(path, 'utf8')
  } catch {
    return ''
  }
}
