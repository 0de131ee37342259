/**
 * All that the command writes: results on standard output, and notes and a status line on standard
 * error.
 */

const ERASE_LINE = '\r\x1b[K'
/** The width of a terminal that does not report one. */
const DEFAULT_COLUMNS = 80

// These describe the process's own streams, so there is one of each for the whole command.
let statusShown = false
let stdoutClosed = false

/**
 * Calls `fail` if results cannot be written. A closed pipe is not a failure, because a reader such
 * as `head` may stop early on purpose.
 */
export function watchOutput(fail: (error: Error) => void): void {
  process.stderr.on('error', () => {})
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    if (!stdoutClosed && error.code !== 'EPIPE')
      fail(Object.assign(error, { path: 'standard output' }))
    stdoutClosed = true
  })
}

export function outputIsClosed(): boolean {
  return stdoutClosed
}

/** Writes a line of results. */
export function print(line: string): void {
  showStatus('')
  process.stdout.write(`${line}\n`)
}

/** Writes results as fast as they are read, and tells whether all of them could be written. */
export async function printAll(chunks: Iterable<string>): Promise<boolean> {
  showStatus('')
  for (const chunk of chunks) {
    if (await new Promise((resolve) => process.stdout.write(chunk, resolve))) return false
  }
  return true
}

/** Writes to standard error. Control characters from the input are kept from the terminal. */
export function note(text: string): void {
  showStatus('')
  process.stderr.write(`${replaceControls(text)}\n`)
}

/** Shows a line on the terminal until the next output. The empty string erases it. */
export function showStatus(text: string): void {
  if (!text && !statusShown) return
  statusShown = text !== ''
  process.stderr.write(ERASE_LINE + text.slice(0, (process.stderr.columns || DEFAULT_COLUMNS) - 1))
}

function replaceControls(text: string): string {
  return text.replace(/[^\P{Cc}\n]/gu, '\ufffd')
}
