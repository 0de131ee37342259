/**
 * The means to declare options and check their values. The stage or algorithm that owns some options
 * declares them as an interface, with a table of checks beside it.
 */

import { invalidOption } from './errors.js'

/**
 * A check for each option of an interface. A check throws `invalidOption` or returns the value to
 * use, which is the default if the option was left out. Write a table with `satisfies`, so that the
 * compiler refuses an option that has no check.
 *
 * @example
 * const RETRY_OPTIONS = {
 *   retries: (value) => integerIn('retries', value, 0, 10) ?? 3,
 * } satisfies OptionChecks<RetryOptions>
 */
export type OptionChecks<Options> = {
  [Name in keyof Required<Options>]: (value: Options[Name]) => unknown
}

type AnyChecks = Record<string, (value: never) => unknown>

/** The values that a table of checks takes. */
type Given<Checks extends AnyChecks> = { [Name in keyof Checks]?: Parameters<Checks[Name]>[0] }

/** The values that a table of checks returns. */
export type Checked<Checks extends AnyChecks> = { [Name in keyof Checks]: ReturnType<Checks[Name]> }

/** Runs the checks of a table in order. Options that are not in the table are left out. */
export function checkValues<Checks extends AnyChecks>(
  checks: Checks,
  options: NoInfer<Given<Checks>>,
): Checked<Checks> {
  const entries = Object.entries(checks).map(([name, check]) => [
    name,
    check(options[name] as never),
  ])
  return Object.fromEntries(entries)
}

// Each of the checks below passes `undefined` through, so that `??` can supply a default.

export function oneOf<T>(option: string, value: T | undefined, all: readonly T[]): T | undefined {
  if (value === undefined || all.includes(value)) return value
  throw invalidOption(option, `one of ${all.map((name) => `'${name}'`).join(', ')}`, value)
}

export function integerIn(
  option: string,
  value: number | undefined,
  least: number,
  most: number,
): number | undefined {
  if (value === undefined || (Number.isInteger(value) && value >= least && value <= most)) {
    return value
  }
  throw invalidOption(option, `an integer from ${least} to ${most}`, value)
}

/** Accepts a number between 0 and 1, and with `orOne` also 1 itself. */
export function fraction(
  option: string,
  value: number | undefined,
  orOne: boolean,
): number | undefined {
  if (value === undefined) return value
  if (typeof value === 'number' && value > 0 && (orOne ? value <= 1 : value < 1)) return value
  throw invalidOption(option, `a number above 0 and ${orOne ? 'at most' : 'below'} 1`, value)
}
