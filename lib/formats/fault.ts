// Faults in the input, and the wording that the errors of several formats share.

import { show, UdcError, type UdcErrorCode, type UdcErrorDetails } from '../errors.js'

/**
 * What is wrong with a record, without its place. It is a plain object rather than an error, because
 * millions of rows may be skipped and an error is costly to make.
 */
export interface Fault extends Pick<UdcErrorDetails, 'column' | 'value' | 'option'> {
  code: UdcErrorCode
  problem: string
}

/** The error for a fault: `towns.csv, line 7, column "lat": "12abc" is not a decimal number`. */
export function errorAt(
  { code, problem, ...rest }: Fault,
  file?: string,
  line?: number,
  lineName = 'line',
): UdcError {
  const place = [
    file,
    line !== undefined && `${lineName} ${line}`,
    rest.column !== undefined && `column ${show(rest.column)}`,
  ].filter(Boolean)
  const details = Object.entries({ ...rest, file, line }).filter(([, value]) => value !== undefined)
  const message = place.length > 0 ? `${place.join(', ')}: ${problem}` : problem
  return new UdcError(code, message, Object.fromEntries(details))
}

/** Adds to an error's place the part of the file, such as a sheet. Other errors pass unchanged. */
export function withinPart(error: unknown, part: string, file: string | undefined): unknown {
  if (!(error instanceof UdcError) || error.file !== file || error.record !== undefined)
    return error
  const rest = error.message.slice(file?.length ?? 0)
  const separator = file ? '' : /^(?:line|row|column|sheet|entry) [\d"]/.test(rest) ? ', ' : ': '
  const message = `${file ? `${file}, ` : ''}${part}${separator}${rest}`
  return new UdcError(error.code, message, { ...error })
}

/** A list for a message, cut short if it is long. */
export function list(items: readonly unknown[]): string {
  const shown = items.slice(0, 20).map(show).join(', ')
  return items.length > 20 ? `${shown} and ${items.length - 20} more` : shown
}

export const SKIP_ADVICE = 'to pass over such rows, set the option onInvalid (--on-invalid) to skip'

/** The advice for an input whose columns are in doubt. */
export function chooseColumns(dimensions: number): string {
  return dimensions === 2
    ? 'choose with the options x and y (--x, --y)'
    : `choose ${dimensions} with the option columns (--columns)`
}

/** The fault of an input that offers more than one set of coordinates. */
export function severalCandidates(candidates: unknown[][], dimensions: number): Fault {
  const shown = candidates.slice(0, 10).map((columns) => `(${list(columns)})`)
  const single = candidates.some((columns) => columns.length < dimensions)
  const how =
    chooseColumns(dimensions) +
    (single ? ', or one column with the option columns (--columns)' : '')
  return {
    code: 'UDC_AMBIGUOUS_INPUT',
    problem: `the coordinates could be ${shown.join(' or ')}; ${how}`,
    option: dimensions === 2 ? 'x' : 'columns',
    value: candidates,
  }
}

/** The warning of a layout, as an error object that names the file. */
export function warningAt(problem: string, file?: string): UdcError {
  return errorAt({ code: 'UDC_AMBIGUOUS_INPUT', problem }, file)
}
