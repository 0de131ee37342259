/** The default algorithm's state as bytes. docs/snapshot-format.md has the layout of each format. */

import type { ByteReader, ByteWriter } from '../../../collections/bytes.js'
import { PointSet } from '../../../sketches/point-set.js'
import type { FormatVersion } from '../../../snapshot/envelope.js'
import { format1 } from './codec-1.js'
import { format2 } from './codec-2.js'
import type { Codec } from './codec-parts.js'
import type { WindowLayout } from './layout.js'
import { WindowedState } from './windowed.js'

/** The distinct points while they fit, and windows from then on. */
export type Content = PointSet | WindowedState

/** The formats differ only in how they store windows. */
const CODECS: Record<FormatVersion, Codec> = { 1: format1, 2: format2 }

/** The first byte says which kind of content follows. */
const EXACT_POINTS = 0
const WINDOWS = 1

export function writeContent(content: Content, format: FormatVersion, out: ByteWriter): void {
  out.u8(content instanceof PointSet ? EXACT_POINTS : WINDOWS)
  if (content instanceof PointSet) return content.write(out)
  CODECS[format].write(content.parts(), out)
}

export function readContent(layout: WindowLayout, input: ByteReader): Content {
  if (input.u8() === EXACT_POINTS) return readPoints(layout, input)
  const windowed = new WindowedState(layout)
  const { ladder, counts } = windowed.parts()
  CODECS[layout.format].read({ ladder, counts }, input)
  const { table } = ladder
  for (const slot of table.sample.slots()) {
    const key = table.sample.keyOf(slot)
    const named = counts.priorityOf(key) === table.sample.priorityOf(slot) && layout.hasWindow(key)
    input.check(named && table.latticeCountOf(slot) > 0, 'a window is misnamed or empty')
  }
  return windowed
}

function readPoints(layout: WindowLayout, input: ByteReader): PointSet {
  const points = PointSet.read(input)
  input.check(points.size <= layout.maxExactPoints, 'it holds more than its options allow')
  const inRange = points.coords.every((value, at) => layout.allowsCoordinate(value, at % 2))
  input.check(inRange, 'a point is out of range')
  return points
}
