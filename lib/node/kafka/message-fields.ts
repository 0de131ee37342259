/** The key and the timestamp of a message, which `by`, `time` and `keep` can name as if they were fields. */

import { keyOf } from '../../api/groups/fields.js'
import type { Column } from '../../formats/settings.js'
import { batchLength, type PointBatch } from '../../points.js'
import type { KafkaMessage } from './types.js'

const MESSAGE_FIELDS = new Map<Column, (message: KafkaMessage) => unknown>([
  ['$key', ({ key }) => keyOf(key)],
  [
    '$timestamp',
    ({ timestamp = -1 }) => (Number(timestamp) >= 0 ? new Date(Number(timestamp)) : undefined),
  ],
])

export function isMessageField(column: Column): boolean {
  return MESSAGE_FIELDS.has(column)
}

/** The batch with a column for each of these that is a field of the message. */
export function withMessageFields(
  batch: PointBatch,
  message: KafkaMessage,
  columns: readonly Column[],
): PointBatch {
  if (columns.length === 0) return batch
  const kept = new Map(batch.kept)
  const length = Math.floor(batchLength(batch))
  for (const column of columns) {
    const value = MESSAGE_FIELDS.get(column)?.(message)
    if (value !== undefined) kept.set(String(column), Array(length).fill(value))
  }
  return { ...batch, kept }
}
