// Reads the footer of a Parquet file, and checks what it claims against the size of the file.

import { parquetMetadata, type FileMetaData, type SchemaElement } from 'hyparquet'
import { errorAt } from '../fault.js'
import type { RandomAccess } from '../format.js'
import { MAX_DEPTH, MAX_FIELDS } from '../layout.js'
import { parquetError, ParquetLimit } from './errors.js'
import type { ParquetTable, RowGroup } from './shape.js'
import { MAX_THRIFT_VALUES, measureStruct } from './thrift.js'

const MAGIC = 'PAR1'
/** The file ends in the length of its footer, and then the magic letters. */
const TAIL_BYTES = 8
const MAX_FOOTER_BYTES = 32 * 2 ** 20

export interface Footer extends ParquetTable {
  schema: SchemaElement[]
  /** The file's own metadata, such as the entry `geo` of GeoParquet. */
  metadata: Map<string, string | undefined>
}

export function readFooter(file: RandomAccess, name: string | undefined): Footer {
  try {
    const bytes = footerBytes(file, name)
    const measured = measureStruct(bytes.subarray(0, -TAIL_BYTES))
    if (!measured) throw new Error('its footer claims more than it holds')
    if (measured.values > MAX_THRIFT_VALUES) throw footerTooLarge()
    const footer = parquetMetadata(bytes, { geoparquet: false })
    return {
      schema: footer.schema,
      rowGroups: checkRowGroups(footer, countLeaves(footer.schema), file.size - bytes.length),
      metadata: new Map(footer.key_value_metadata?.map(({ key, value }) => [key, value])),
    }
  } catch (error) {
    throw parquetError(error, name)
  }
}

function footerBytes(file: RandomAccess, name: string | undefined): Buffer {
  const room = file.size - MAGIC.length - TAIL_BYTES
  const tail = room > 0 ? file.read(file.size - TAIL_BYTES, TAIL_BYTES) : Buffer.alloc(TAIL_BYTES)
  const magic = tail.toString('latin1', 4)
  if (magic === 'PARE') {
    const problem = 'the input is an encrypted Parquet file, which is not read'
    throw errorAt({ code: 'UDC_UNSUPPORTED_INPUT', problem }, name)
  }
  if (magic !== MAGIC) throw new Error('it does not end in a footer')
  const length = tail.readUInt32LE(0)
  if (length > room) throw new Error(`its footer claims ${length} of the ${file.size} bytes`)
  if (length > MAX_FOOTER_BYTES) throw footerTooLarge()
  return file.read(file.size - TAIL_BYTES - length, length + TAIL_BYTES)
}

function footerTooLarge(): Error {
  return new ParquetLimit('its footer is too large; write it with fewer row groups or columns')
}

/** Checks that the elements make one tree, of which they are the nodes in preorder. */
function countLeaves(schema: SchemaElement[]): number {
  if (schema.length > MAX_FIELDS) throw new ParquetLimit(`it has over ${MAX_FIELDS} columns`)
  /** For each open group, how many of its children are still to come. */
  const open = [1]
  for (const { num_children: children = 0 } of schema) {
    if (open.length === 0) throw new Error('its schema is not a tree')
    if (open.length > MAX_DEPTH) throw new ParquetLimit(`it is nested over ${MAX_DEPTH} deep`)
    open[open.length - 1]--
    open.push(children)
    while (open.at(-1) === 0) open.pop()
  }
  if (open.length > 0) throw new Error('its schema claims more columns than it lists')
  return schema.slice(1).filter(({ num_children }) => !num_children).length
}

function checkRowGroups(footer: FileMetaData, leaves: number, dataEnd: number): RowGroup[] {
  const groups: RowGroup[] = []
  let [firstRow, bytes] = [1, 0]
  for (const { num_rows, columns } of footer.row_groups) {
    const rows = Number(num_rows)
    if (rows === 0) continue
    if (!(rows > 0) || columns.length !== leaves) throw new Error('a row group is malformed')
    const chunks = columns.map(({ meta_data: chunk, file_path }) => {
      if (!chunk || file_path) throw new ParquetLimit('a column is encrypted or in another file')
      // Some writers give 0 as the offset of a page that does not exist.
      const offsets = [chunk.dictionary_page_offset, chunk.data_page_offset].filter(Boolean)
      const start = Math.min(...offsets.map(Number))
      const end = start + Number(chunk.total_compressed_size)
      const values = Number(chunk.num_values)
      if (!(start >= MAGIC.length && end > start && end <= dataEnd)) {
        throw new Error('its footer claims data outside the file')
      }
      if (!(values >= rows)) throw new Error(`its footer claims ${rows} rows for ${values} values`)
      return { start, end, codec: chunk.codec, values }
    })
    const size = chunks.reduce((sum, { start, end }) => sum + end - start, 0)
    groups.push({ start: chunks[0]?.start ?? 0, size, firstRow, rows, chunks })
    firstRow += rows
    bytes += size
  }
  // Otherwise a small file could have the same pages read again and again.
  if (bytes > dataEnd) throw new Error('its footer claims more data than the file holds')
  if (Number(footer.num_rows) > firstRow - 1) {
    throw new Error(`its footer claims ${footer.num_rows} rows, but lists ${firstRow - 1}`)
  }
  return groups
}
