/**
 * Effort 'exact' for a cover or a dominating set. It states the component as an integer program with
 * one row for each witness, and one column for each maximal set of them.
 *
 * A dense component has far too many of both, so rows are generated. The program starts with the
 * witnesses that the search found hardest to cover. Its optimum is a lower bound, since covering more
 * points never takes fewer sets. If that is below the best known cover, real sets are built from its
 * solution, the witnesses that they miss become rows, and the program is solved again.
 *
 * The program's sets are slightly too large, so its bound holds for the real problem. For the same
 * reason its solution is only a proposal, which is rebuilt and checked with real distances.
 */

import { IntList, where } from '../../collections/lists.js'
import { Random } from '../../collections/random.js'
import { runTask, type Task } from '../../runtime/scheduler.js'
import type { Component } from '../component.js'
import { spanOf } from '../job.js'
import { leastPerCell } from '../spatial/thinning.js'
import { EXACT_LIMITS } from '../tuning.js'
import { setBuilderFor } from '../upper/choose-builder.js'
import { Cover } from '../upper/cover.js'
import { sweepCover } from '../upper/greedy.js'
import type { SetBuilder } from '../upper/set-builder.js'
import { fitsWhole, solveIntegerProgram } from './integer-program.js'

/** Tries to make a component's bounds meet. It gives up when the program grows too large. */
export async function solveCoverExactly(component: Component, signal?: AbortSignal): Promise<void> {
  const { index, lowerBound } = component
  const { slack } = lowerBound.witnesses
  const family = lowerBound.family(Infinity)
  const random = new Random()
  const isRow = new Uint8Array(index.size)
  const witnesses = where(index.size, (item) => slack[item] < Infinity)
  const whole = fitsWhole(index)
  const nodes = whole ? EXACT_LIMITS.nodes : EXACT_LIMITS.generatedNodes
  let added = whole ? witnesses : await runTask(hardestOf(component, witnesses, random), signal)
  for (let entries = 0; added.length > 0;) {
    for (const item of added) isRow[item] = 1
    const rows = where(index.size, (item) => isRow[item])
    if (rows.length > EXACT_LIMITS.rows) return
    const sets = await runTask(family.list(rows), signal)
    entries += sets.members.length
    if (!whole && entries > EXACT_LIMITS.entries) return
    const { bound, chosen } = await solveIntegerProgram('cover', sets, rows.length, {
      known: component.upper,
      nodes,
    })
    lowerBound.offer(bound)
    if (component.closed || chosen.length === 0 || chosen.length >= component.upper) return
    const groups = chosen.map((set) =>
      sets.members.subarray(sets.first[set], sets.first[set + 1]).map((row) => rows[row]),
    )
    const covered = await runTask(offerGroups(component, groups), signal)
    if (component.closed) return
    const missed = witnesses.filter((item) => !covered[item] && !isRow[item])
    added = await runTask(hardestOf(component, missed, random), signal)
  }
}

/** In each cell of a grid, the one of the items that the search found hardest to cover. */
function hardestOf(
  { job, index, search }: Component,
  items: Int32Array,
  random: Random,
): Task<Int32Array> {
  const keys = Float32Array.from(items, (item) => -search.weights[item] - random.fraction())
  return leastPerCell(
    index,
    items,
    keys,
    (EXACT_LIMITS.cellWidth * spanOf(job.problem)) / 2,
    random,
  )
}

/**
 * Builds a real set for each group of items, completes the cover greedily, and offers it to the
 * component. It returns 1 for each item that the groups' own sets hold.
 */
function* offerGroups(component: Component, groups: Int32Array[]): Task<Uint8Array> {
  const { job, index } = component
  const builder = setBuilderFor(job, index)
  const cover = new Cover()
  const covered = new Uint8Array(index.size)
  for (const group of groups) {
    for (const item of buildSet(builder, group)) covered[item] = 1
    cover.push(group[0], builder.centre)
    if (index.meter.shouldYield()) yield
  }
  yield* sweepCover(index, builder, (anchor, centre) => cover.push(anchor, centre), covered.slice())
  component.offerCover(cover)
  return covered
}

/** Builds a real set that holds as many of a group's items as it can, and returns its members. */
export function buildSet(builder: SetBuilder, group: Int32Array): Int32Array {
  const [candidates, members] = [new IntList(), new IntList()]
  builder.candidates(group[0], candidates)
  builder.start(group[0], candidates)
  for (const item of group) builder.add(item)
  builder.finish(candidates, members)
  return members.view()
}
