// Checks of single option values. Each passes `undefined` through, so that a default can follow.
import { invalidOption } from './errors.js'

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

export function fraction(
  option: string,
  value: number | undefined,
  orOne: boolean,
): number | undefined {
  if (value === undefined) return value
  if (typeof value === 'number' && value > 0 && (orOne ? value <= 1 : value < 1)) return value
  throw invalidOption(option, `a number above 0 and ${orOne ? 'at most' : 'below'} 1`, value)
}
