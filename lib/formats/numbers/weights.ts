import { faultOf } from '../../api/siting/weights.js'
import { SKIP_ADVICE, type Fault } from '../fault.js'
import { readCoordinate, type Notation } from './parse-number.js'

/** Reads a weight from a field or a JSON value. It is written as the input's other numbers are. */
export function readWeight(value: unknown, notation: Notation): number | Fault {
  const { decimal, delimiter } = notation
  const given = typeof value === 'bigint' ? Number(value) : value
  const weight = readCoordinate(given, { decimal, delimiter, geographic: false })
  if (typeof weight === 'object' && weight !== null) return weight
  const fault = faultOf(weight ?? NaN, weight)
  if (!fault) return weight!
  return { code: 'UDC_INVALID_POINT', problem: `the weight ${fault}; ${SKIP_ADVICE}`, value }
}
