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

/** A component goes to the integer program only if it has at most so many items and pairs. */
const MOST_ITEMS = 2000
const MOST_PAIRS = 100_000

/** Tries to close a component with an integer program. */
export async function solveExactly(component: Component, signal?: AbortSignal): Promise<void> {
  const { scene, job, witnesses } = component
  if (scene.size > MOST_ITEMS || countPairs(scene) > MOST_PAIRS) return
  if (job.problem === 'independent-set') return closeIndependent(component, signal)
  const used = where(scene.size, (item) => witnesses.items.slack[item] < Infinity)
  if (used.length === 0) return
  const { sets, numbers } = await runTask(witnesses.setsOn(used), signal)
  const { bound, chosen } = await solveIntegerProgram('cover', sets, used.length)
  component.offerLower(bound)
  const groups = chosen.map((set) => listOf(sets, set).map((k) => numbers[k]))
  component.offerCover(await runTask(realise(component, groups), signal))
}

async function closeIndependent(component: Component, signal?: AbortSignal): Promise<void> {
  const { scene, witnesses } = component
  const cliques = await runTask(edgeCliques(scene), signal)
  const cliquesOf = await runTask(transpose(cliques, scene.size), signal)
  const { bound, chosen } = await solveIntegerProgram('pack', cliquesOf, cliques.first.length - 1)
  component.provedUpper = bound
  const used = Int32Array.from(chosen).filter((item) => witnesses.items.slack[item] < Infinity)
  const items = await runTask(selectItems(witnesses.items, used), signal)
  const own = await runTask(NeighbourIndex.of(scene.shape, items), signal)
  const apart = new IndependentSet(own, diameter(scene.shape))
  await runTask(apart.sweep(), signal)
  const marks = new Uint8Array(scene.size)
  own.source.forEach((k, item) => (marks[used[k]] = apart.chosen[item]))
  component.offerLower(apart.size, marks)
}

function listOf({ first, members }: Csr, list: number): Int32Array {
  return members.subarray(first[list], first[list + 1])
}

function countPairs(scene: NeighbourIndex): number {
  const near = new IntList()
  let pairs = 0
  for (let item = 0; item < scene.size; item++) {
    scene.near(item, 2, 1, near)
    pairs += (near.length - 1) / 2
  }
  return pairs
}

/** Places a real set on each group. The program's sets are generous, so a sweep mends any gap. */
function* realise({ scene, placer }: Component, groups: Int32Array[]): Task<Cover> {
  const cover = new Cover()
  const covered = new Uint8Array(scene.size)
  const candidates = new IntList()
  const members = new IntList()
  for (const group of groups) {
    placer.candidates(group[0], candidates)
    placer.start(group[0], candidates)
    for (const item of group) placer.add(item)
    placer.finish(candidates, members)
    for (const item of members.view()) covered[item] = 1
    cover.push(group[0], placer.centre)
  }
  yield* sweepCover(scene, placer, (anchor, centre) => cover.push(anchor, centre), covered)
  return cover
}

/** Cliques that together hold every sure edge. They bind the program tighter than edges do. */
function* edgeCliques(scene: NeighbourIndex): Task<Csr> {
  const n = scene.size
  const ADJACENT = 1
  const HELD = 2
  const pairs = new Uint8Array(n * n)
  const near = new IntList()
  const neighbours = Array.from({ length: n }, (_, item) => {
    scene.near(item, diameter(scene.shape) * (1 + 0.75 * TOLERANCE), -1, near)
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
      for (const c of clique) for (const d of clique) if (c !== d) pairs[c * n + d] = HELD
      cliques.add(Int32Array.from(clique), clique.length)
    }
    yield
  }
  return yield* cliques.finish()
}
