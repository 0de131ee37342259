import { IntList } from '../../collections/lists.js'
import { Random } from '../../collections/random.js'
import { CandidateQueue } from './candidate-queue.js'
import type { SetBuilder } from './set-builder.js'
import type { NeighbourIndex } from '../spatial/neighbour-index.js'
import type { Task } from '../../runtime/scheduler.js'

/** Receives each set as it is placed. */
export type SetSink = (anchor: number, centre: Float64Array, members: IntList) => void

/**
 * Sweeps along x. The first item that is not yet covered starts a set, which takes in the nearest
 * of the others, so that it leaves few stragglers behind the sweep.
 */
export function* sweepCover(
  scene: NeighbourIndex,
  placer: SetBuilder,
  sink: SetSink,
  covered: Uint8Array = new Uint8Array(scene.size),
): Task<void> {
  const candidates = new IntList()
  const members = new IntList()
  const offers = new CandidateQueue(placer, new Random())
  const place = (item: number): void => {
    placer.candidates(item, candidates)
    for (let k = 0; k < candidates.length; k++) {
      const other = candidates.values[k]
      if (covered[other] || other === item) continue
      const ahead = scene.coords[3 * other] - scene.coords[3 * item]
      offers.push(other, Math.sqrt(scene.between2(item, other)) + ahead / 2)
    }
    placer.start(item, candidates)
    if (offers.items.length > 32) {
      if (offers.allFit()) offers.items.length = 0
      else placer.start(item, candidates)
    }
    offers.offer(Infinity)
    placer.finish(candidates, members)
    for (let k = 0; k < members.length; k++) covered[members.values[k]] = 1
    sink(item, placer.centre, members)
    scene.work += 32 + 8 * candidates.length
  }
  for (let i = 0; i < scene.size; i++) {
    if (covered[scene.sweep[i]]) continue
    place(scene.sweep[i])
    if (scene.due) yield
  }
}
