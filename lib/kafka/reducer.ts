import { randomUUID } from 'node:crypto'
import { addAbortSignal } from 'node:stream'
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises'
import { Readable } from 'readable-stream'
import { integerIn, resolveSettings, type SketchOptions } from '../algorithms/options.js'
import { openSketch, type CoreSketch, type SketchEstimate } from '../algorithms/sketch.js'
import { invalidOption } from '../errors.js'
import type { Effort } from '../solvers/job.js'
import { checkName, Client, type BatchPayload, type ClientOptions } from './client.js'
import { Ledger } from './ledger.js'
import { PARTITION, Publisher, type TopicOptions } from './publisher.js'

/** The options that shape a sketch are taken from the snapshots. Any that are given must match. */
export interface ReducerOptions
  extends ClientOptions, TopicOptions, Omit<SketchOptions, 'restore'> {
  /** The least pause between estimates. Default 10,000. */
  everyMs?: number
  /**
   * The least pause between replacing all snapshots in the topic by their merge, which clears away
   * those of workers that are gone. `false` never writes to the topic. Default 300,000.
   */
  foldEveryMs?: number | false
  /** Each reducer reads the whole topic, in a group of its own. Default `'udc-reducer-'`. */
  groupIdPrefix?: string
}

export interface ReducedEstimate extends SketchEstimate {
  /** How many snapshots this reducer has merged. */
  snapshots: number
  final: boolean
}

/** A Readable of estimates. It also emits `'estimate'` for each, and `'warning'` if a fold fails. */
export interface Reducer extends Readable {
  /** The merged sketch so far, or `undefined` before the first snapshot. */
  snapshot(): Uint8Array | undefined
  /** Leaves Kafka and ends the stream, after a final estimate if any snapshot has been merged. */
  stop(): void
  [Symbol.asyncIterator](): NodeJS.AsyncIterator<ReducedEstimate>
}

/** Snapshots wait for the end of the topic, by when most are deleted unread, or for this many. */
const MAX_WAITING = 16

/**
 * Merges what the workers publish into a live stream of estimates.
 *
 * @example
 * for await (const { lower, upper } of reduceSnapshots({ kafka, snapshotTopic: 'pings-udc' })) {
 *   console.log(`between ${lower} and ${upper} discs`)
 * }
 */
export function reduceSnapshots(options: ReducerOptions): Reducer {
  return new SnapshotReducer(options)
}

class SnapshotReducer extends Readable implements Reducer {
  private readonly client: Client
  private readonly publisher: Publisher
  private readonly ledger: Ledger
  private readonly sketching: SketchOptions
  private readonly everyMs: number
  private readonly foldEveryMs: number | false
  private readonly stopping = new AbortController()
  private readonly destroying = new AbortController()
  private readonly running: Promise<void>
  private sketch?: CoreSketch
  private snapshots = 0
  /** Whether the last fetch reached the end of the topic. Before that, points may be missing. */
  private caughtUp = false
  private foldedAt = -Infinity
  private estimated?: Uint8Array
  private estimatedSnapshots = 0
  private unread?: ReducedEstimate
  private wanted = false

  constructor(options: ReducerOptions) {
    /* eslint-disable @typescript-eslint/no-unused-vars -- what is left must be the sketch's */
    const { kafka, consumer, producer, snapshotTopic, maxMessageBytes, ...own } = options
    /* eslint-enable @typescript-eslint/no-unused-vars */
    const { everyMs, foldEveryMs, groupIdPrefix = 'udc-reducer-', signal, ...sketching } = own
    resolveSettings({ ...sketching, signal })
    super({ objectMode: true, highWaterMark: 1 })
    const { restore } = sketching as SketchOptions
    if (restore)
      throw invalidOption('restore', 'left out: a reducer reads the whole topic', restore)
    this.sketching = sketching
    this.everyMs = integerIn('everyMs', everyMs, 1, 2 ** 31 - 1) ?? 10_000
    this.foldEveryMs =
      foldEveryMs !== false && (integerIn('foldEveryMs', foldEveryMs, 0, 2 ** 53) ?? 300_000)
    const groupId = checkName('groupIdPrefix', groupIdPrefix) + randomUUID()
    this.client = new Client(options)
    this.publisher = new Publisher(this.client.producer, options)
    this.ledger = new Ledger(this.publisher.topic)
    this.running = this.run(groupId).catch((error) => void this.destroy(error))
    if (signal) addAbortSignal(signal, this)
  }

  snapshot(): Uint8Array | undefined {
    return this.sketch?.toBytes()
  }

  stop(): void {
    this.stopping.abort()
  }

  override _read(): void {
    const estimate = this.unread
    this.unread = undefined
    this.wanted = !estimate
    if (estimate) this.push(estimate)
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    this.stopping.abort()
    this.destroying.abort()
    void this.running.then(() => done(error))
  }

  private async run(groupId: string): Promise<void> {
    const { signal } = this.stopping
    try {
      if (this.foldEveryMs !== false) await this.client.producer.connect()
      await this.client.consume({
        groupId,
        topics: [this.publisher.topic],
        eachBatch: (payload) => this.readBatch(payload),
        onCrash: (error) => this.destroy(error as Error),
      })
      while (!signal.aborted) {
        if (this.caughtUp) await this.fold().catch((error) => this.emit('warning', error))
        const due = this.caughtUp && this.hasChanged()
        if (due) await this.report(this.sketching.effort ?? 'fast', false)
        // The first estimate comes as soon as the topic is read.
        const pause = this.estimated ? this.everyMs : Math.min(this.everyMs, 100)
        await sleep(pause, undefined, { signal }).catch(() => {})
      }
    } finally {
      await this.client.close()
    }
    if (this.destroyed) return
    if (this.sketch) await this.report(this.sketch.settings.effort, true)
    this.push(null)
  }

  /** Only a heartbeat may throw from here: that is how kafkajs learns of a rebalance. */
  private async readBatch({ batch, heartbeat }: BatchPayload): Promise<void> {
    if (batch.partition !== PARTITION || batch.messages.length === 0) return
    this.caughtUp = false
    this.guard(() => batch.messages.forEach((message) => this.ledger.read(message)))
    const atEnd = Number(batch.messages.at(-1)!.offset) + 1 >= Number(batch.highWatermark)
    const waiting = this.ledger.waiting()
    if (!atEnd && waiting.length < MAX_WAITING) return
    for (const id of waiting) {
      this.guard(() => this.ledger.absorb(id, (snapshot) => this.merge(snapshot)))
      await nextTurn()
      await heartbeat()
    }
    this.caughtUp = atEnd && !this.destroyed
  }

  private guard(step: () => void): void {
    try {
      if (!this.destroyed) step()
    } catch (error) {
      this.destroy(error as Error)
    }
  }

  private merge(restore: Uint8Array): void {
    const sketch = openSketch({ ...this.sketching, restore })
    this.sketch = this.sketch?.merge(sketch) ?? sketch
    this.snapshots++
  }

  private async fold(): Promise<void> {
    if (this.foldEveryMs === false) return
    this.publisher.retire(this.ledger.abandoned())
    const merged = this.ledger.merged()
    if (merged.length > 1 && performance.now() - this.foldedAt >= this.foldEveryMs) {
      this.foldedAt = performance.now()
      await this.publisher.publish(this.snapshot()!)
      this.publisher.retire(merged.flat())
    }
    await this.publisher.sweep()
  }

  private hasChanged(): boolean {
    if (this.estimatedSnapshots === this.snapshots) return false
    this.estimatedSnapshots = this.snapshots
    const before = this.estimated
    this.estimated = this.snapshot()!
    return !before || Buffer.compare(before, this.estimated) !== 0
  }

  private async report(effort: Effort, final: boolean): Promise<void> {
    const { snapshots } = this
    const bracket = await this.sketch!.estimate({ effort, signal: this.destroying.signal })
    const estimate: ReducedEstimate = { ...bracket, snapshots, final }
    this.emit('estimate', estimate)
    // A reader that has fallen behind skips to the latest, so nothing piles up.
    this.unread = estimate
    if (final || this.wanted) this._read()
  }
}
