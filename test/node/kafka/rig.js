import { once } from 'node:events'
import { reduceSnapshots, runWorker } from '../../../lib/node/kafka/index.js'
import { MemoryBroker } from './memory.js'
import { pointsOf, until } from './support.js'

const topic = { snapshotTopic: 'snapshots', maxMessageBytes: 1024 }

/** A broker in memory, with the means to fill it and to run workers and reducers on it. */
export class Rig extends MemoryBroker {
  sent = []

  produce(count) {
    const points = pointsOf(this.sent.length, this.sent.length + count)
    this.sent.push(...points)
    this.append(
      'points',
      points.map((point) => ({ value: JSON.stringify(point) })),
    )
  }

  work(name, options) {
    const stop = new AbortController()
    const fixed = { topics: ['points'], groupId: 'g', everyMs: 2, signal: stop.signal }
    const kafka = this.client(name)
    const done = runWorker({ ...topic, ...fixed, kafka, onWarning() {}, ...options })
    done.catch(() => {})
    return { done, stop: () => (stop.abort(), done) }
  }

  reduce(options) {
    const fixed = { kafka: this.client('reducer'), everyMs: 2, foldEveryMs: 0, effort: 'fast' }
    return reduceSnapshots({ ...topic, ...fixed, ...options })
  }

  committed = () => this.commits.get('g') ?? 0
  settled = () => until(() => this.committed() === this.sent.length)
  /** The ids that compaction leaves. */
  live = () => new Set(this.compact('snapshots').map(({ key }) => String(key).split('/')[0]))

  /** The sketch that a reducer starting now would reach. */
  async recover() {
    const reducer = this.reduce({ foldEveryMs: false })
    await once(reducer, 'estimate')
    reducer.destroy()
    return Buffer.from(reducer.snapshot())
  }
}
