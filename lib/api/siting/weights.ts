/** Reads the weights of points. Plans and `udc verify` take them by the same rules. */

import { show, UdcError } from '../../errors.js'
import { batchLength, isBatch, type Point, type PointBatch } from '../../points.js'
import type { WeightOptions } from './options.js'

/** Sums of the largest weights stay far from overflow. */
const MAX_WEIGHT = 1e150

const DECIMAL = /^\s*[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?\s*$/i

export class WeightReader {
  private readonly name?: string
  private readonly skips: boolean

  constructor({ weight, onInvalid }: WeightOptions) {
    this.name = weight?.toString()
    this.skips = onInvalid === 'skip'
  }

  /**
   * Returns the weight of each point of an input, which is NaN for a point that is to be skipped. It
   * returns nothing if all weigh 1. `records` is the number of earlier points.
   */
  read(input: Point | PointBatch, records: number): number[] | undefined {
    const { name } = this
    // Something that is no point at all gets its error from the check of points.
    if (name === undefined || typeof input !== 'object' || input === null) return undefined
    const values = isBatch(input) ? (input.kept?.get(name) ?? []) : [Reflect.get(input, name)]
    return Array.from({ length: isBatch(input) ? batchLength(input) : 1 }, (_, k) => {
      const weight = toNumber(values[k])
      const fault = faultOf(weight, values[k])
      if (!fault) return weight + 0
      if (this.skips) return NaN
      const record = records + k + 1
      const advice = 'to pass over such points, set the option onInvalid (--on-invalid) to skip'
      const message = `record ${record}: the weight in ${show(name)} ${fault}; ${advice}`
      throw new UdcError('UDC_INVALID_POINT', message, { record, column: name, value: values[k] })
    })
  }
}

function toNumber(value: unknown): number {
  const isNumeric = typeof value === 'number' || typeof value === 'bigint'
  return isNumeric || (typeof value === 'string' && DECIMAL.test(value)) ? Number(value) : NaN
}

/** Says what is wrong with a weight that was read from `value`, if anything is. */
export function faultOf(weight: number, value: unknown): string | undefined {
  if (weight >= 0 && weight <= MAX_WEIGHT) return undefined
  if (value === undefined || value === null || value === '') return 'is missing'
  if (weight < 0) return `is negative: ${weight}`
  return weight > 0 ? `is too large: ${weight}` : `is not a number: ${show(value)}`
}
