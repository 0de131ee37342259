import { getSystemErrorMap } from 'node:util'
import { UdcError } from '../../errors.js'

/** The flags make no sense, whatever the input. Its message speaks of flags already. */
export class UsageError extends Error {}

/** Nobody reads standard output any more, and there is nothing else to do. */
export class ReaderGone extends Error {}

/** What to say of an error, if anything, and the exit status: 1 for bad input, 2 for bad usage. */
export function explain(error: unknown): { status: number; message?: string } {
  if (error instanceof ReaderGone) return { status: 0 }
  if (error instanceof UsageError) return { status: 2, message: error.message }
  if (error instanceof UdcError) {
    return { status: error.code === 'UDC_INVALID_OPTION' ? 2 : 1, message: inFlags(error) }
  }
  if (!(error instanceof Error)) return { status: 1, message: String(error) }
  const { code, errno, path, exitCode } = error as NodeJS.ErrnoException & { exitCode?: number }
  // The parser of the command line has had its say.
  if (code?.startsWith('commander.')) return { status: exitCode === 0 ? 0 : 2 }
  const reason = errno === undefined ? undefined : getSystemErrorMap().get(errno)?.[1]
  if (reason) return { status: 1, message: path ? `${path}: ${reason}` : reason }
  return { status: 1, message: process.env.UDC_DEBUG ? error.stack : error.message }
}

/** Runs `open`, before any input is read: what it refuses is the fault of the flags. */
export function fromFlags<T>(open: () => T): T {
  try {
    return open()
  } catch (error) {
    const tooLarge = error instanceof UdcError && error.code === 'UDC_STATE_TOO_LARGE'
    throw tooLarge ? new UsageError(inFlags(error)) : error
  }
}

export function flagOf(option: string): string {
  return `--${option.replace(/[A-Z]/g, '-$&').toLowerCase()}`
}

const QUOTED = String.raw`"(?:[^"\\]|\\.)*"`
const ALWAYS = String.raw`(?<![\w-])(?:epsilon|maxBytes|windowSize|everyMs|onInvalid)\b`
const WITH_VALUE = String.raw`(?<![\w-])(?:radius|metric|dimensions|problem|algorithm|effort|confidence)(?= (?:to )?['\d])`

/** The library's message, with flags for the names of options. The user's own text is left alone. */
function inFlags({ message, option, file }: UdcError): string {
  const place = file && message.startsWith(file) ? file : ''
  const subject = option && /^\w+$/.test(option) ? [String.raw`(?<=^|: )${option}(?= )`] : []
  const names = new RegExp([QUOTED, ALWAYS, WITH_VALUE, ...subject].join('|'), 'g')
  const text = message
    .slice(place.length)
    .replace(/; received undefined$/, '')
    .replace(/the options? [\w ,]+ \((--[\w, -]+)\)/gi, (_, flags) =>
      flags.replace(/, (?!.*,)/, ' and '),
    )
  return place + text.replace(names, (name) => (name.startsWith('"') ? name : flagOf(name)))
}
