/** The inputs that points are read from, and how their files are held open during a read. */

import { closeSync, statSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { invalidOption, UdcError } from '../../errors.js'
import { openFile, type FileVersion, type OpenFile } from './open-file.js'

/** The most files that are held open at once. Systems often allow a process only 256 or 1,024. */
const MAX_HELD_FILES = 64
/** The system's limit applies to the whole process, so concurrent calls share this count. */
let heldFiles = 0

/** A file, a pipe or standard input. */
export interface Source {
  name: string
  /** Standard input has no path. */
  path?: string
  /** Only a regular file has a size, and only such a file can be read twice or from the middle. */
  size?: number
  /** The open file, while `withFilesHeld` holds it. Only a held file can be read in ranges. */
  held?: OpenFile
  /** The version that was read first. A later pass that opens the file again must find the same. */
  version?: FileVersion
}

/** The path that the argument `option` gives, either as it is or as a file URL. */
export function pathOf(file: string | URL, option: 'path' | 'files'): string {
  if (file instanceof URL) return fileURLToPath(file)
  if (typeof file === 'string') return file
  const expected =
    option === 'path' ? 'a path or a file URL' : 'a path, a file URL or a list of them'
  throw invalidOption(option, expected, file)
}

/** Throws at once if the file is missing, so that no time is spent reading the files before it. */
export function fileSource(path: string): Source {
  const stats = statSync(path)
  if (stats.isDirectory()) {
    throw new UdcError('UDC_UNSUPPORTED_INPUT', `${path} is a directory`, { file: path })
  }
  return { name: path, path, size: stats.isFile() ? stats.size : undefined }
}

/** The size of all the sources in bytes, or NaN if any of them is not a regular file. */
export function totalSize(sources: readonly Source[]): number {
  return sources.reduce((sum, { size }) => sum + (size ?? NaN), 0)
}

/**
 * Keeps regular files open while `work` runs, so that every read sees the same file even if its path
 * comes to name another. If there are too many files, it holds the largest ones, and always at least
 * one. Each of the others is opened when its turn comes, and is read whole.
 */
export async function withFilesHeld<T>(
  sources: readonly Source[],
  work: () => Promise<T>,
): Promise<T> {
  const largest = sources
    .filter(({ size }) => size !== undefined)
    .sort((a, b) => b.size! - a.size!)
    .slice(0, Math.max(1, MAX_HELD_FILES - heldFiles))
  heldFiles += largest.length
  try {
    for (const source of largest) hold(source)
    return await work()
  } finally {
    heldFiles -= largest.length
    for (const source of largest) {
      if (source.held) closeSync(source.held.fd)
      source.held = undefined
    }
  }
}

function hold(source: Source): void {
  try {
    source.held = openFile(source.path!)
    source.size = source.held.version.size
  } catch {
    // The file is opened again when its turn comes, so that errors come in the order of the files.
  }
}
