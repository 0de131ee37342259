/** Solves groups. Each gets the state that a sketch of just its points would have, and so its estimate. */

import type { SolveContext, State } from '../../algorithms/algorithm.js'
import { runTask, type Task } from '../../runtime/scheduler.js'
import { estimateOf, type GroupEstimate } from '../core-sketch.js'
import { labeller } from './label.js'
import type { GroupSettings } from './options.js'
import type { Pane, PaneStore } from './panes.js'
import type { Group, GroupTable } from './table.js'

export interface SolvedGroup {
  estimate: GroupEstimate
  /** The records that the group was given, duplicates included. */
  points: number
}

export interface GroupContext extends SolveContext {
  /** Whether a cheap estimate will do, as for `CoreSketch.preview`. */
  preview?: boolean
}

/** Points go into a state this many at a time, between readings of the clock. */
const STEP_POINTS = 4096

/**
 * Yields an estimate for each group and radius, in that order. A group's points are those that it
 * has when its turn comes. With an executor, several groups are solved at a time.
 */
export async function* solveGroups(
  table: GroupTable,
  groups: Iterable<Group>,
  settings: GroupSettings,
  context: GroupContext,
): AsyncGenerator<SolvedGroup> {
  const { signal, executor, effort, preview } = context
  const solveContext = { signal, executor, effort, oneOfMany: table.paneCount > 1 }
  const labelOf = labeller(table.periods, settings)

  /** It gives nothing if the period is dropped before its state is ready, as points may be gone. */
  async function solve(
    group: Group,
    panes: Pane[],
    making: Task<State>,
    radius: number,
  ): Promise<SolvedGroup | undefined> {
    const points = panes.reduce((sum, { records }) => sum + records, 0)
    const state = await runTask(making, signal)
    if (group.period < table.firstPeriod) return undefined
    // A preview builds on the last one, so it is of no use for a state that is made afresh each time.
    const canPreview = preview && state.preview && panes[0]?.states?.includes(state)
    const found = await estimateOf(state, settings.radii[radius].algorithm, () =>
      canPreview ? state.preview!(solveContext) : state.solve(solveContext),
    )
    return { estimate: Object.assign(labelOf(group, radius), found), points }
  }

  const pending: Promise<SolvedGroup | undefined>[] = []
  for (const group of groups) {
    const panes = table.panesOf(group)
    const stateAt = stateMaker(table.store, panes)
    for (let radius = 0; radius < settings.radii.length; radius++) {
      const solving = solve(group, panes, stateAt(radius, !preview), radius)
      // It is awaited in its turn, and must not count as unhandled if it fails before that.
      if (executor) solving.catch(() => {})
      const isFull = pending.push(solving) >= (executor?.concurrency ?? 1)
      const solved = isFull && (await pending.shift())
      if (solved) yield solved
    }
  }
  for await (const solved of pending) if (solved) yield solved
}

/** Returns a function that gives the state of these panes together, at the radius with an index. */
function stateMaker(
  store: PaneStore,
  panes: Pane[],
): (radius: number, exact: boolean) => Task<State> {
  const [only] = panes
  if (panes.length === 1 && only.states)
    return (radius, exact) => ownState(store, only, radius, exact)
  // Lists are copied now, because their memory is reused if the panes are dropped meanwhile.
  const coords = store.gather(panes)
  const large = panes.flatMap(({ states }) => (states ? [states] : []))
  return (radius, exact) => mergedState(store, coords, large, radius, exact)
}

function* ownState(store: PaneStore, pane: Pane, radius: number, exact: boolean): Task<State> {
  const state = pane.states![radius]
  yield* store.flush(pane)
  if (state.drain) yield* state.drain(exact)
  return state
}

function* mergedState(
  store: PaneStore,
  coords: Float64Array,
  large: State[][],
  radius: number,
  exact: boolean,
): Task<State> {
  const state = store.createState(radius)
  for (const { [radius]: other } of large) {
    if (other.drain) yield* other.drain(true)
    state.merge(other)
    yield
  }
  const count = coords.length / store.dimensions
  for (let from = 0; from < count; from += STEP_POINTS) {
    if (from > 0) yield
    state.add(coords, from, Math.min(count, from + STEP_POINTS))
  }
  if (state.drain) yield* state.drain(exact)
  return state
}
