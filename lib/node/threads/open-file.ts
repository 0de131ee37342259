/**
 * Reads a regular file through one descriptor, and detects changes to the file, so that bytes from
 * two versions of it are never mixed in one result.
 */

import { closeSync, fstatSync, openSync, readSync } from 'node:fs'
import { UdcError } from '../../errors.js'
import type { RandomAccess } from '../../formats/format.js'

/** A chunk of this size is still in the processor's cache when the parser scans it. */
const READ_BYTES = 2 ** 18
/** How much of each end of a file is remembered, to tell an append from a rewrite. */
const SAMPLE_BYTES = 256

/** What a file was like when it was first opened. */
export interface FileVersion {
  size: number
  mtimeMs: number
  /** Its first and last bytes. */
  sample: string
}

/** This can be sent to a worker, because it is plain data and a descriptor works on every thread. */
export interface OpenFile {
  path: string
  fd: number
  version: FileVersion
}

/** Opens a regular file. If it has been read before, `earlier` is the version that was read. */
export function openFile(path: string, earlier?: FileVersion): OpenFile {
  const fd = openSync(path, 'r')
  try {
    const { size, mtimeMs } = fstatSync(fd)
    return { path, fd, version: earlier ?? { size, mtimeMs, sample: sampleOf(fd, size) } }
  } catch (error) {
    closeSync(fd)
    throw error
  }
}

/** Yields the bytes of a file in chunks that share one buffer. It throws if the file ends early. */
export function* fileChunks(file: OpenFile, start = 0, end = Infinity): Generator<Buffer> {
  const buffer = Buffer.allocUnsafe(Math.min(READ_BYTES, end - start))
  for (let at = start; at < end;) {
    const length = readSync(file.fd, buffer, 0, Math.min(buffer.length, end - at), at)
    if (length === 0) {
      if (at >= file.version.size) return
      throw changedError(file, `it ended at byte ${at} of ${file.version.size}`)
    }
    at += length
    yield buffer.subarray(0, length)
  }
}

/** Reads any part of the file as it was when opened. It throws if the file ends early. */
export function randomAccess(file: OpenFile, advance?: (bytes: number) => void): RandomAccess {
  const { size } = file.version
  function read(position: number, length: number): Buffer {
    const bytes = Buffer.allocUnsafeSlow(Math.max(0, Math.min(length, size - position)))
    for (let at = 0; at < bytes.length;) {
      const count = readSync(file.fd, bytes, at, bytes.length - at, position + at)
      if (count === 0) throw changedError(file, `it ended at byte ${position + at} of ${size}`)
      at += count
    }
    return bytes
  }
  return { size, read, advance }
}

/**
 * Throws if the file has been written over, which an open descriptor does not protect against.
 * A file that has only grown passes, so that a log can be read while it is appended to.
 */
export function checkUnchanged(file: OpenFile): void {
  const { fd, version } = file
  const { size, mtimeMs } = fstatSync(fd)
  if (size < version.size) {
    throw changedError(file, `it shrank from ${version.size} to ${size} bytes`)
  }
  const modifiedInPlace = size === version.size && mtimeMs !== version.mtimeMs
  if (modifiedInPlace || sampleOf(fd, version.size) !== version.sample) {
    throw changedError(file, 'it was written over')
  }
}

function sampleOf(fd: number, size: number): string {
  const buffer = Buffer.allocUnsafe(Math.min(SAMPLE_BYTES, size))
  const textAt = (position: number): string =>
    buffer.toString('latin1', 0, readSync(fd, buffer, 0, buffer.length, position))
  return textAt(0) + textAt(size - buffer.length)
}

function changedError({ path }: OpenFile, how: string): UdcError {
  const message = `${path} changed while it was being read: ${how}`
  return new UdcError('UDC_SOURCE_CHANGED', message, { file: path })
}
