/** The files that the command writes, and the snapshots that it loads. */

import { accessSync, constants, createReadStream, realpathSync, rmSync, statSync } from 'node:fs'
import { open, rename, writeFile, type FileHandle } from 'node:fs/promises'
import { basename, dirname, join, resolve } from 'node:path'
import type { GroupedOptions } from '../../api/groups/options.js'
import { openAnySketch, type AnySketch } from '../../api/sketch.js'
import { UdcError } from '../../errors.js'
import type { Source } from '../threads/source.js'
import { UsageError } from './errors.js'

/** The signals on which a temporary file is removed before the process ends. */
const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const
/** How much of the target's name a temporary file takes, so that its own name is not too long. */
const MAX_STEM_LENGTH = 50
/** The first bytes of every snapshot. */
const SNAPSHOT_MAGIC = 'UDCS'

export type Append = (text: string) => Promise<void>
/** The content itself, or a function that writes it piece by piece. */
type Content =
  string | Uint8Array | Iterable<string | Uint8Array> | ((append: Append) => Promise<void>)

/** Throws before any work is done if the file of `flag` cannot be written or is an input. */
export function checkTarget(flag: string, path: string | undefined, inputs: Source[] = []): void {
  if (path === undefined) return
  if (path === '' || path === '-') throw new UsageError(`${flag} must name a file`)
  const stats = statSync(path, { throwIfNoEntry: false })
  if (!stats) return accessSync(dirname(path), constants.W_OK)
  if (stats.isDirectory()) throw new UsageError(`${flag} must name a file; ${path} is a directory`)
  if (!stats.isFile()) return
  const real = realpathSync(path)
  if (inputs.some(({ path, size }) => size !== undefined && realpathSync(path!) === real)) {
    throw new UsageError(`${flag} would overwrite the input ${path}`)
  }
  accessSync(path, constants.W_OK)
  accessSync(dirname(real), constants.W_OK)
}

/** Checks the file of each flag, and that no two are the same. */
export function checkTargets(paths: Record<string, string | undefined>, inputs: Source[]): void {
  const flags = new Map<string, string>()
  for (const [flag, path] of Object.entries(paths)) {
    if (path === undefined) continue
    checkTarget(flag, path, inputs)
    const other = flags.get(resolve(path))
    if (other) throw new UsageError(`${other} and ${flag} name the same file`)
    flags.set(resolve(path), flag)
  }
}

/**
 * Replaces a file atomically, by writing a temporary file beside it and renaming that. Whatever
 * happens, the file holds either all of its old content or all of the new.
 */
export async function replaceFile(path: string, content: Content): Promise<void> {
  const stats = statSync(path, { throwIfNoEntry: false })
  // A device or a pipe has no content to keep, and must not be renamed over.
  if (stats && !stats.isFile()) {
    const file = await open(path, 'w')
    return writeContent(file, content).finally(() => file.close())
  }
  const target = stats ? realpathSync(path) : path
  const unique = `${process.pid}-${Math.random().toString(36).slice(2, 8)}`
  const stem = basename(target).slice(0, MAX_STEM_LENGTH)
  const temporary = join(dirname(target), `.${stem}.${unique}.tmp`)
  const cleanUp = (signal?: NodeJS.Signals): void => {
    rmSync(temporary, { force: true })
    for (const name of SIGNALS) process.off(name, cleanUp)
    if (signal) process.kill(process.pid, signal)
  }
  for (const name of SIGNALS) process.on(name, cleanUp)
  try {
    const file = await open(temporary, 'wx')
    try {
      if (stats) await file.chmod(stats.mode)
      await writeContent(file, content)
      await file.sync()
    } finally {
      await file.close()
    }
    await rename(temporary, target)
  } catch (error) {
    // The message should name the user's file, not the temporary one.
    const { errno, path: failed = temporary } = error as NodeJS.ErrnoException
    throw errno !== undefined && failed === temporary ? Object.assign(error!, { path }) : error
  } finally {
    cleanUp()
  }
}

function writeContent(file: FileHandle, content: Content): Promise<void> {
  if (typeof content !== 'function') return writeFile(file, content)
  return content((text) => writeFile(file, text))
}

/** Loads a snapshot file, and names the file in any error. */
export async function loadSnapshot(source: Source, options: GroupedOptions): Promise<AnySketch> {
  const chunks: Buffer[] = []
  for await (const chunk of source.path ? createReadStream(source.path) : process.stdin) {
    chunks.push(chunk)
    // A file of points given by mistake may be huge, and its first bytes are enough to refuse it.
    if (!SNAPSHOT_MAGIC.startsWith(chunks[0].toString('latin1', 0, SNAPSHOT_MAGIC.length))) break
  }
  return withFileName(source, () => openAnySketch({ ...options, restore: Buffer.concat(chunks) }))
}

/** Runs `use`. If it rejects the snapshot, the name of the file is put before the message. */
export function withFileName<T>({ name: file }: Source, use: () => T): T {
  try {
    return use()
  } catch (error) {
    if (!(error instanceof UdcError) || error.code === 'UDC_INVALID_OPTION') throw error
    throw new UdcError(error.code, `${file}: ${error.message}`, { ...error, file })
  }
}
