/** The status line that shows on a terminal while the command works. */

import { formatCount } from '../../plot/format.js'
import { showStatus } from './output.js'

/** How often the status line is redrawn. A job that ends before the first time shows none. */
const REFRESH_MS = 200

/** Runs `work`, and meanwhile keeps `describe()` on the terminal, if there is one. */
export async function withStatus<T>(
  { quiet }: { quiet?: boolean },
  describe: () => string,
  work: () => Promise<T>,
): Promise<T> {
  if (quiet || !process.stderr.isTTY || process.env.TERM === 'dumb') return work()
  const start = Date.now()
  const show = (): void => showStatus(`${describe()}, ${Math.floor((Date.now() - start) / 1000)} s`)
  const timer = setInterval(show, REFRESH_MS).unref()
  try {
    return await work()
  } finally {
    clearInterval(timer)
    showStatus('')
  }
}

/** How far reading has come. */
export class ReadProgress {
  private bytes = 0
  private points = 0
  private pass = 1

  /** `size` is that of all the input in bytes, or NaN if it is not known. */
  constructor(private readonly size: number) {}

  advance(bytes: number, points: number): void {
    this.bytes += bytes
    this.points += points
  }

  restart(): void {
    this.bytes = this.points = 0
    this.pass++
  }

  describe(): string {
    const percent = Math.min(100, Math.floor((100 * this.bytes) / this.size))
    const stage = this.pass > 1 ? `pass ${this.pass}` : 'reading'
    return `${stage}: ${formatCount(this.points, 'point')}${this.size > 0 ? `, ${percent}%` : ''}`
  }
}
