// The errors for a Parquet file that is damaged, or that is beyond the limits of this reader.

import { UdcError } from '../../errors.js'
import { errorAt, type Fault } from '../fault.js'

/** Thrown where the name of the file is not known. `parquetError` turns it into a `UdcError`. */
export class ParquetLimit extends Error {}

/** Turns whatever decoding threw into an error that names the file, and the column if known. */
export function parquetError(error: unknown, file?: string, column?: string): UdcError {
  if (error instanceof UdcError) return error
  const reason = (error as Error).message.replace(/^parquet /, '').replace(/\p{Cc}/gu, '\ufffd')
  const fault: Fault =
    error instanceof ParquetLimit
      ? { code: 'UDC_INPUT_LIMIT', problem: `the Parquet file cannot be read: ${reason}` }
      : {
          code: 'UDC_MALFORMED_INPUT',
          problem: `the Parquet file is truncated or damaged (${reason.slice(0, 200)})`,
        }
  return errorAt({ ...fault, column }, file)
}
