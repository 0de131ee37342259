/** Turns an error into what the user of the command sees: one line of text and an exit status. */

import { getSystemErrorMap } from 'node:util'
import { UdcError } from '../../errors.js'
import { BEFORE_COMMAND } from '../../formats/detect/commands.js'

/** The flags are wrong whatever the input is. The message already names flags, not options. */
export class UsageError extends Error {}

/** Stops the command quietly when nobody reads its output and it has no file to write. */
export class OutputClosedError extends Error {}

const EXIT_SUCCESS = 0
/** The input is bad, a file cannot be read or written, or points are left uncovered. */
export const EXIT_FAILURE = 1
const EXIT_USAGE = 2

/** The exit status for an error, and the message to print, if there is one. */
export function explainError(error: unknown): { status: number; message?: string } {
  if (error instanceof OutputClosedError) return { status: EXIT_SUCCESS }
  if (error instanceof UsageError) return { status: EXIT_USAGE, message: error.message }
  if (error instanceof UdcError) {
    return {
      status: error.code === 'UDC_INVALID_OPTION' ? EXIT_USAGE : EXIT_FAILURE,
      message: messageWithFlags(error),
    }
  }
  if (!(error instanceof Error)) return { status: EXIT_FAILURE, message: String(error) }
  const { code, errno, path, exitCode } = error as NodeJS.ErrnoException & { exitCode?: number }
  // Commander has already printed its own message.
  if (code?.startsWith('commander.')) return { status: exitCode === 0 ? EXIT_SUCCESS : EXIT_USAGE }
  const reason = errno === undefined ? undefined : getSystemErrorMap().get(errno)?.[1]
  if (reason) return { status: EXIT_FAILURE, message: path ? `${path}: ${reason}` : reason }
  return { status: EXIT_FAILURE, message: process.env.UDC_DEBUG ? error.stack : error.message }
}

/**
 * Creates a sketch or the like from the flags. No input has been read yet, so a state that is too
 * large can only be caused by the flags, and is reported as a usage error.
 */
export function createFromFlags<T>(create: () => T): T {
  try {
    return create()
  } catch (error) {
    const tooLarge = error instanceof UdcError && error.code === 'UDC_STATE_TOO_LARGE'
    throw tooLarge ? new UsageError(messageWithFlags(error)) : error
  }
}

/** The flag for an option: `maxBytes` gives `--max-bytes`. */
export function flagOf(option: string): string {
  return `--${option.replace(/[A-Z]/g, '-$&').toLowerCase()}`
}

/** Quoted text comes from the user. It is matched only so that nothing inside it is rewritten. */
const QUOTED = String.raw`"(?:[^"\\]|\\.)*"`
/** Options whose names are not ordinary words, so that every mention is one of the option. */
const UNAMBIGUOUS_OPTION = String.raw`(?<![\w-])(?:epsilon|maxBytes|maxTotalBytes|timeFormat|timeZone|windowSize|everyMs|onInvalid)\b`
/** Options whose names are also ordinary words. They count only when a value follows. */
const OPTION_BEFORE_VALUE = String.raw`(?<![\w-])(?:radius|metric|dimensions|problem|algorithm|effort|confidence)(?= (?:to )?['\d])`

/** Rewrites the library's message to name flags in place of options. The user's text is kept. */
export function messageWithFlags({ message, option, file }: UdcError): string {
  const fileName = file && message.startsWith(file) ? file : ''
  // The option that the error is about is also rewritten where it begins a clause.
  const subject = option && /^\w+$/.test(option) ? [String.raw`(?<=^|: )${option}(?= )`] : []
  const names = new RegExp(
    [QUOTED, UNAMBIGUOUS_OPTION, OPTION_BEFORE_VALUE, ...subject].join('|'),
    'g',
  )
  const [prose, ...command] = message.slice(fileName.length).split(BEFORE_COMMAND)
  const text = prose
    .replace(/; received undefined$/, '')
    // "the options x and y (--x, --y)" becomes "--x and --y".
    .replace(/the options? [\w ,]+ \((--[\w, -]+)\)/gi, (_, flags) =>
      flags.replace(/, (?!.*,)/, ' and '),
    )
  const rewritten = text.replace(names, (name) => (name.startsWith('"') ? name : flagOf(name)))
  return fileName + [rewritten, ...command].join(BEFORE_COMMAND)
}
