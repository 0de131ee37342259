/** The errors and warnings of a grouped sketch. */

import { inUnits } from '../../algorithms/sizing.js'
import { show, UdcError } from '../../errors.js'
import { keepAdvice } from './fields.js'
import type { GroupSettings } from './options.js'
import type { RowReader } from './row-reader.js'
import type { GroupTable } from './table.js'

/** The state is over `maxTotalBytes`. The remedies are those that suit the options. */
export function tooLarge(table: GroupTable, settings: GroupSettings, records: number): UdcError {
  const { by, time, grace, retain, maxTotalBytes: value, radii } = settings
  const { paneCount, slices, periods, store } = table
  const slicing = periods.slicesPerPeriod > 1 ? 'slices of time' : 'periods'
  const spread = by !== undefined && time !== undefined ? ` in ${slices.size} ${slicing}` : ''
  const isLarge = store.bytes / paneCount > 2 ** 16 && radii[0].maxBytes > 2 ** 16
  let freeing = `free old periods with ${grace === undefined ? 'grace or ' : ''}retain`
  if (table.pausesWhenDue) freeing = 'shorten grace'
  else if (retain !== undefined) freeing = 'shorten retain'
  const remedies = [
    'raise maxTotalBytes',
    isLarge && 'lower maxBytes, which caps each group',
    time !== undefined && freeing,
    time !== undefined && 'choose a longer period or slide',
    by !== undefined && `group by a field with fewer values than ${show(by)}`,
  ]
  const message =
    `${records > 0 ? `after ${records} records, ` : ''}${paneCount} groups${spread} need more ` +
    `than maxTotalBytes (${inUnits(value)}): ${remedies.filter(Boolean).join(', or ')}`
  return new UdcError('UDC_STATE_TOO_LARGE', message, { option: 'maxTotalBytes', value })
}

/** A field that no record has is a mistake in the options, and must not pass for an empty input. */
export function noValues(
  option: 'by' | 'time',
  settings: GroupSettings,
  { records, hadPoints }: RowReader,
): UdcError {
  const field = String(settings[option])
  const advice = `. If the points come from a parser through another stage, ${keepAdvice(field)}`
  const message = `${option} is ${show(field)}, but no record of ${records} has a value there`
  return new UdcError('UDC_NO_POINTS', hadPoints ? message + advice : message, {
    option,
    value: field,
  })
}

/** `without` counts the records that lacked each field. */
export function missingValues(
  without: Record<'by' | 'time', number>,
  settings: GroupSettings,
): UdcError {
  const counts = (['by', 'time'] as const)
    .filter((option) => without[option] > 0)
    .map(
      (option) =>
        `${without[option]} with no ${option === 'by' ? 'key' : 'time'} in ${show(settings[option])}`,
    )
  const message = `some records are in no group: ${counts.join(', and ')}`
  return new UdcError('UDC_MISSING_FIELD', message)
}

export function graceWithoutRetain(): UdcError {
  const message =
    'grace is for the reducer: a worker closes no period, so without retain its state grows for ' +
    'as long as the feed lasts'
  return new UdcError('UDC_INVALID_OPTION', message, { option: 'retain' })
}

export function lateRecords(count: number, { periods, firstPeriod }: GroupTable): UdcError {
  const start = new Date(periods.startOf(firstPeriod)).toISOString()
  const message =
    `${count} ${count === 1 ? 'record has' : 'records have'} come too late to be counted: the ` +
    `periods that start before ${start} are closed. Input that is not in order of time needs a ` +
    'longer grace, or none'
  return new UdcError('UDC_LATE_RECORDS', message, { option: 'grace', value: count })
}
