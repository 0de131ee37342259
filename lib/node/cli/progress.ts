import { counted, showStatus } from './output.js'

/** A job that ends sooner than this shows nothing. */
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
export class Meter {
  private bytes = 0
  private points = 0
  private pass = 1

  /** `size` is NaN where it is not known. */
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
    return `${stage}: ${counted(this.points, 'point')}${this.size > 0 ? `, ${percent}%` : ''}`
  }
}
