// Parsers for the flags of both harnesses.
import { InvalidArgumentError } from 'commander'

export function count(text) {
  const value = Number(text)
  if (Number.isInteger(value) && value > 0) return value
  throw new InvalidArgumentError('Expected a positive integer, such as 3 or 5e6.')
}

export const someOf = (names) => (text) => {
  const chosen = text.split(',')
  if (chosen.every((name) => names.includes(name))) return chosen
  throw new InvalidArgumentError(`Expected some of ${names.join(',')}.`)
}

/** A bare number is a radius in the plane, as it is for the command. */
export const radii = (text) => text.split(',').map((one) => (Number(one) > 0 ? Number(one) : one))
