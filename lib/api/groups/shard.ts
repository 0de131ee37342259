/**
 * How a thread hands its table to another. A snapshot would do, but it sorts every pane, has no
 * counts of records, and cannot be merged in steps.
 */

import { ByteReader, ByteWriter } from '../../collections/bytes.js'
import type { Task } from '../../runtime/scheduler.js'
import type { GroupTable } from './table.js'

/** A table as plain data. The lists have one entry for each pane. */
export interface TableShard {
  latest: number
  isolated: number[]
  slices: number[]
  keys: string[]
  records: number[]
  /** How many of the points in `coords` are the pane's. */
  lengths: number[]
  coords: Float64Array
  /** The states of the panes that have some, by the index of the pane. */
  states: Map<number, Uint8Array>
}

const PANES_PER_STEP = 16

export function shardOf({ slices, store, streamTime }: GroupTable): TableShard {
  const all = [...slices]
  const panes = all.flatMap(([, slice]) => [...slice.panes.values()])
  const states = new Map<number, Uint8Array>()
  panes.forEach((pane, index) => {
    if (!pane.states) return
    const out = new ByteWriter()
    for (const state of pane.states) state.write(out)
    states.set(index, out.finish())
  })
  return {
    latest: streamTime.latest,
    isolated: streamTime.isolated,
    slices: all.flatMap(([index, slice]) => Array(slice.panes.size).fill(index)),
    keys: all.flatMap(([, slice]) => [...slice.panes.keys()]),
    records: panes.map(({ records }) => records),
    lengths: panes.map(({ length }) => length),
    coords: store.gather(panes),
    states,
  }
}

export function* mergeShard(table: GroupTable, shard: TableShard): Task<void> {
  const { store } = table
  table.advance(shard)
  for (let index = 0, point = 0; index < shard.keys.length; point += shard.lengths[index++]) {
    const slice = table.openSlice(shard.slices[index])
    if (!slice) continue
    const pane = table.openPane(slice, shard.keys[index])
    pane.records += shard.records[index]
    for (let i = 0; i < shard.lengths[index]; i++) store.add(pane, shard.coords, point + i)
    const bytes = shard.states.get(index)
    if (bytes) {
      const input = new ByteReader(bytes)
      const states = store.radii.map((_, radius) => store.createState(radius))
      for (const state of states) state.read(input)
      store.mergeStates(pane, states)
    }
    if (bytes || index % PANES_PER_STEP === 0) yield
  }
}
