/**
 * Effort 'exact': states a component as an integer program. The program is a relaxation, in which
 * sets are slightly too large or edges slightly too few, so its bound holds for the real problem.
 * Its solution is only a proposal, which is rebuilt and checked with real distances.
 */

import { TOLERANCE } from '../../geometry/space.js'
import type { Component } from '../component.js'
import { Cover } from '../upper/cover.js'
import { sweepCover } from '../upper/greedy.js'
import { IndependentSet } from '../lower/independent-set.js'
import { solveIntegerProgram } from './integer-program.js'
import { IntList } from '../../collections/lists.js'
import type { Csr } from '../../collections/csr.js'
import { diameter, selectItems, NeighbourIndex } from '../spatial/neighbour-index.js'
import { SetCollector } from '../lower/set-collector.js'
import { transpose } from '../../collections/csr.js'
import { runTask, type Task } from '../../runtime/scheduler.js'
import { where } from '../lower/lower-bound.js'
import { EXACT_LIMITS } from '../tuning.js'

/** Tries to make a component's bounds meet. It does nothing if the component is too large. */
export async function solveExactly(component: Component, signal?: AbortSignal): Promise<void> {
  const { index, job, lowerBound } = component
  if (index.size > EXACT_LIMITS.items || countPairs(index) > EXACT_LIMITS.pairs) return
  if (job.problem === 'independent-set') return solveIndependentSet(component, signal)
  const used = where(index.size, (item) => lowerBound.items.slack[item] < Infinity)
  if (used.length === 0) return
  const { sets, numbers } = await runTask(lowerBound.setsOn(used), signal)
  const { bound, chosen } = await solveIntegerProgram('cover', sets, used.length)
  component.offerLower(bound)
  const groups = chosen.map((set) => listOf(sets, set).map((k) => numbers[k]))
  component.offerCover(await runTask(buildCover(component, groups), signal))
}

async function solveIndependentSet(component: Component, signal?: AbortSignal): Promise<void> {
  const { index, lowerBound } = component
  const cliques = await runTask(edgeCliques(index), signal)
  const cliquesOf = await runTask(transpose(cliques, index.size), signal)
  const { bound, chosen } = await solveIntegerProgram('pack', cliquesOf, cliques.first.length - 1)
  component.provedUpper = bound
  const used = Int32Array.from(chosen).filter((item) => lowerBound.items.slack[item] < Infinity)
  const items = await runTask(selectItems(lowerBound.items, used), signal)
  const own = await runTask(NeighbourIndex.of(index.shape, items), signal)
  const independentSet = new IndependentSet(own, diameter(index.shape))
  await runTask(independentSet.sweep(), signal)
  const marks = new Uint8Array(index.size)
  own.source.forEach((k, item) => (marks[used[k]] = independentSet.chosen[item]))
  component.offerLower(independentSet.size, marks)
}

function listOf({ first, members }: Csr, list: number): Int32Array {
  return members.subarray(first[list], first[list + 1])
}

function countPairs(index: NeighbourIndex): number {
  const near = new IntList()
  let pairs = 0
  for (let item = 0; item < index.size; item++) {
    index.near(item, 2, 1, near)
    pairs += (near.length - 1) / 2
  }
  return pairs
}

/**
 * Builds a real set for each group of items. A group may not quite fit in one, so a greedy sweep
 * then covers whatever is left.
 */
function* buildCover({ index, builder }: Component, groups: Int32Array[]): Task<Cover> {
  const cover = new Cover()
  const covered = new Uint8Array(index.size)
  const candidates = new IntList()
  const members = new IntList()
  for (const group of groups) {
    builder.candidates(group[0], candidates)
    builder.start(group[0], candidates)
    for (const item of group) builder.add(item)
    builder.finish(candidates, members)
    for (const item of members.view()) covered[item] = 1
    cover.push(group[0], builder.centre)
  }
  yield* sweepCover(index, builder, (anchor, centre) => cover.push(anchor, centre), covered)
  return cover
}

/**
 * Lists cliques that together contain every edge that surely exists. One constraint per clique
 * gives a tighter linear relaxation than one per edge.
 */
function* edgeCliques(index: NeighbourIndex): Task<Csr> {
  const n = index.size
  const ADJACENT = 1
  const IN_CLIQUE = 2
  const pairs = new Uint8Array(n * n)
  const near = new IntList()
  const neighbours = Array.from({ length: n }, (_, item) => {
    index.near(item, diameter(index.shape) * (1 + 0.75 * TOLERANCE), -1, near)
    for (const other of near.view()) pairs[item * n + other] = Number(other !== item)
    return near.view().slice()
  })
  const cliques = new SetCollector(n)
  for (let a = 0; a < n; a++) {
    cliques.add(Int32Array.of(a), 1)
    for (const b of neighbours[a]) {
      if (pairs[a * n + b] !== ADJACENT) continue
      const clique = [a, b]
      for (const c of neighbours[a]) if (clique.every((d) => pairs[c * n + d])) clique.push(c)
      for (const c of clique) for (const d of clique) if (c !== d) pairs[c * n + d] = IN_CLIQUE
      cliques.add(Int32Array.from(clique), clique.length)
    }
    yield
  }
  return yield* cliques.finish()
}
