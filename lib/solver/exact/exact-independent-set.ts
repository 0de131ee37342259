/**
 * Effort 'exact' for the independent set. The integer program has only the edges that surely exist,
 * so its optimum is an upper bound. Its solution is only a proposal, which is checked by distances.
 */

import { transpose, type Csr } from '../../collections/csr.js'
import { IntList } from '../../collections/lists.js'
import { TOLERANCE } from '../../geometry/space.js'
import { runTask, type Task } from '../../runtime/scheduler.js'
import type { Component } from '../component.js'
import { IndependentSet } from '../lower/independent-set.js'
import { SetCollector } from '../lower/set-collector.js'
import { diameter, NeighbourIndex, selectItems } from '../spatial/neighbour-index.js'
import { fitsWhole, solveIntegerProgram } from './integer-program.js'

/** Tries to make a component's bounds meet. It does nothing if the component is too large. */
export async function solveIndependentSetExactly(
  component: Component,
  signal?: AbortSignal,
): Promise<void> {
  const { index, lowerBound } = component
  if (!fitsWhole(index)) return
  const cliques = await runTask(edgeCliques(index), signal)
  const cliquesOf = await runTask(transpose(cliques, index.size), signal)
  const { bound, chosen } = await solveIntegerProgram('pack', cliquesOf, cliques.first.length - 1)
  component.provedUpper = bound
  const used = Int32Array.from(chosen).filter((item) => lowerBound.witnesses.slack[item] < Infinity)
  const items = await runTask(selectItems(lowerBound.witnesses, used), signal)
  const own = await runTask(NeighbourIndex.of(index.shape, items), signal)
  const independentSet = new IndependentSet(own, diameter(index.shape))
  await runTask(independentSet.sweep(), signal)
  const marks = new Uint8Array(index.size)
  own.source.forEach((k, item) => (marks[used[k]] = independentSet.chosen[item]))
  lowerBound.offer(independentSet.size, marks)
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
