const ERASE_LINE = '\r\x1b[K'

let statusShown = false
let gone = false

/** Calls back if results cannot be written. That a reader such as `head` leaves early is no fault. */
export function watchOutput(fail: (error: Error) => void): void {
  process.stderr.on('error', () => {})
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    if (!gone && error.code !== 'EPIPE') fail(Object.assign(error, { path: 'standard output' }))
    gone = true
  })
}

export function outputIsGone(): boolean {
  return gone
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

/** Writes to standard error. Names from the input cannot steer the terminal. */
export function note(text: string): void {
  showStatus('')
  process.stderr.write(`${harmless(text)}\n`)
}

/** Shows a line on the terminal until the next output. The empty string erases it. */
export function showStatus(text: string): void {
  if (!text && !statusShown) return
  statusShown = text !== ''
  process.stderr.write(ERASE_LINE + text.slice(0, (process.stderr.columns || 80) - 1))
}

/** 1234567 as 1,234,567, without the time that it takes to load a locale. */
export function grouped(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ',')
}

export function counted(count: number, noun: string, plural = `${noun}s`): string {
  return `${grouped(count)} ${count === 1 ? noun : plural}`
}

function harmless(text: string): string {
  return text.replace(/[^\P{Cc}\n]/gu, '\ufffd')
}
