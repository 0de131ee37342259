/**
 * The reducer. It reads the snapshot topic, merges the snapshots and emits estimates. From time to
 * time it folds the topic, which means that it replaces all snapshots in it by their merge.
 */

import { randomUUID } from 'node:crypto'
import { addAbortSignal } from 'node:stream'
import { setTimeout as sleep } from 'node:timers/promises'
import { Readable } from 'readable-stream'
import { GROUP_OPTIONS, resolveRadii, type GroupedOptions } from '../../api/groups/options.js'
import type { SketchOptions } from '../../api/options.js'
import { openAnySketch, type AnySketch, type GroupEstimate } from '../../api/sketch.js'
import { invalidOption, UdcError } from '../../errors.js'
import { nextTurn } from '../../runtime/scheduler.js'
import type { Effort } from '../../solver/job.js'
import { checkValues, integerIn } from '../../validation.js'
import { offsetAfter } from './adapter.js'
import { checkName, Client } from './client.js'
import { Publisher } from './publisher.js'
import { ReducedGroups } from './reduced-groups.js'
import { PARTITION, type TopicOptions } from './snapshot-topic.js'
import { SnapshotTracker } from './snapshot-tracker.js'
import type { BatchPayload, ClientOptions } from './types.js'
import { reasonOf, warnThrough } from './warnings.js'

/** The options that shape a sketch are taken from the snapshots. Any that are given must match. */
export interface ReducerOptions
  extends ClientOptions, TopicOptions, Omit<SketchOptions, 'restore'> {
  /** The shortest pause between estimates. Default 10,000. */
  everyMs?: number
  /**
   * The shortest pause between replacing all snapshots in the topic by their merge, which clears away
   * those of workers that are gone. `false` never writes to the topic. Default 300,000.
   */
  foldEveryMs?: number | false
  /** Each reducer reads the whole topic, in a group of its own. Default `'udc-reducer-'`. */
  groupIdPrefix?: string
}

export interface ReducedEstimate extends GroupEstimate {
  /** How many snapshots this reducer has merged. */
  snapshots: number
  final: boolean
  /** It is set if a worker added to a period after `grace` had closed it. It replaces the last estimate. */
  revised?: true
}

/** A Readable of estimates. It also emits `'estimate'` for each, and `'warning'` for a problem. */
export interface Reducer extends Readable {
  /** The merged sketch so far, if any. Before the first estimate it may be of part of the topic. */
  snapshot(): Uint8Array | undefined
  /**
   * Reads to the end of the topic, leaves Kafka, and ends the stream with a final estimate. There is
   * none if the topic is empty. If the end cannot be reached, there is a `'warning'` instead.
   */
  stop(): void
  [Symbol.asyncIterator](): NodeJS.AsyncIterator<ReducedEstimate>
}

/**
 * Merging is put off until the end of the topic, because by then most snapshots have been deleted
 * and need no merging. To bound memory, it starts earlier once this many are waiting.
 */
const MAX_WAITING = 16
/** How long a reducer that is stopping waits for the next part of the topic. */
const STOP_TIMEOUT_MS = 15_000
/** How often a reducer that is stopping checks whether it has reached the end of the topic. */
const STOP_POLL_MS = 10
/** How often the reducer checks whether it can make its first estimate. */
const FIRST_ESTIMATE_POLL_MS = 100

/**
 * Merges what the workers publish into a live stream of estimates.
 *
 * @example
 * for await (const { lower, upper } of reduceSnapshots({ kafka, snapshotTopic: 'pings-udc' })) {
 *   console.log(`between ${lower} and ${upper} discs`)
 * }
 */
export function reduceSnapshots(options: GroupedOptions<ReducerOptions>): Reducer {
  return new SnapshotReducer(options)
}

class SnapshotReducer extends Readable implements Reducer {
  private readonly client: Client
  private readonly publisher: Publisher
  private readonly tracker: SnapshotTracker
  private readonly sketchOptions: GroupedOptions
  /** The reducer's own `grace`, which need not be that of the workers. */
  private readonly grace: number | undefined
  private readonly everyMs: number
  private readonly foldEveryMs: number | false
  private readonly stopping = new AbortController()
  private readonly destroying = new AbortController()
  private readonly running: Promise<void>
  private sketch?: AnySketch
  private groups?: ReducedGroups
  private snapshots = 0
  /** Whether the last fetch reached the end of the topic. Before that, points may be missing. */
  private caughtUp = false
  /** The offset after the last one read. */
  private position = 0
  private readonly warn = warnThrough(this)
  private foldedAt = -Infinity
  /** The sketch at the time of the last estimate. */
  private estimated?: Uint8Array
  private estimatedSnapshots = 0
  /** The latest estimate, if the reader has not yet asked for it. */
  private unread?: ReducedEstimate
  private readerIsWaiting = false

  constructor(options: GroupedOptions<ReducerOptions>) {
    /* eslint-disable @typescript-eslint/no-unused-vars -- what is left must be the sketch's */
    const { kafka, consumer, producer, snapshotTopic, maxMessageBytes, ...own } = options
    /* eslint-enable @typescript-eslint/no-unused-vars */
    const { everyMs, foldEveryMs, groupIdPrefix = 'udc-reducer-', signal, ...sketchOptions } = own
    resolveRadii({ ...sketchOptions, signal })
    const { grace } = checkValues(GROUP_OPTIONS, sketchOptions)
    super({ objectMode: true, highWaterMark: 1 })
    const { restore } = sketchOptions as SketchOptions
    if (restore) {
      throw invalidOption('restore', 'left out: a reducer reads the whole topic', restore)
    }
    this.sketchOptions = { ...sketchOptions, grace: undefined }
    this.grace = grace
    this.everyMs = integerIn('everyMs', everyMs, 1, 2 ** 31 - 1) ?? 10_000
    this.foldEveryMs =
      foldEveryMs !== false && (integerIn('foldEveryMs', foldEveryMs, 0, 2 ** 53) ?? 300_000)
    const groupId = checkName('groupIdPrefix', groupIdPrefix) + randomUUID()
    this.client = new Client(options, this.warn)
    this.publisher = new Publisher(this.client.producer, options)
    this.tracker = new SnapshotTracker(this.publisher.topic)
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
    this.readerIsWaiting = !estimate
    if (estimate) this.push(estimate)
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    this.stopping.abort()
    this.destroying.abort()
    void this.running.then(() => done(error))
  }

  private async run(groupId: string): Promise<void> {
    const { signal } = this.stopping
    let reachedEnd: boolean
    try {
      await this.client.open({ writes: this.foldEveryMs !== false })
      if (this.destroyed) return
      await this.client.consume({
        groupId,
        topics: [this.publisher.topic],
        eachBatch: (payload) => this.readBatch(payload),
        onCrash: (error) => this.destroy(error as Error),
      })
      while (!signal.aborted) {
        if (this.caughtUp) await this.fold().catch(this.warn)
        if (this.caughtUp) await this.report(this.sketchOptions.effort ?? 'fast', false)
        // The first estimate comes as soon as the topic is read.
        const pause =
          this.estimatedSnapshots > 0
            ? this.everyMs
            : Math.min(this.everyMs, FIRST_ESTIMATE_POLL_MS)
        await sleep(pause, undefined, { signal }).catch(() => {})
      }
      reachedEnd = !this.destroyed && (await this.readToEnd())
    } finally {
      await this.client.close()
    }
    if (this.destroyed) return
    if (reachedEnd && this.sketch) await this.report(this.sketch.settings.effort, true)
    this.push(null)
  }

  /** Waits for all that was published before `stop()`, and tells whether it has been merged. */
  private async readToEnd(): Promise<boolean> {
    const end = await this.findEnd()
    // Nothing has been read, and nothing is known to be there.
    if (end === 0 && this.position === 0) return false
    // Passing `end` is not enough, because compaction may have left only a later snapshot.
    for (let waited = 0, seen = this.position; !this.caughtUp || this.position < end;) {
      if (this.destroyed) return false
      if (waited >= STOP_TIMEOUT_MS) {
        this.warnNotCaughtUp(`it got only to offset ${this.position}, so it has no final estimate`)
        return false
      }
      await sleep(STOP_POLL_MS)
      // Progress towards `end` restarts the timeout.
      waited = this.position !== seen && seen < end ? 0 : waited + STOP_POLL_MS
      seen = this.position
    }
    return true
  }

  /** The offset after the topic's last message, or 0 if it has none or Kafka does not say. */
  private async findEnd(): Promise<number> {
    try {
      const { adminClient } = this.client
      const offsets = await adminClient.query((admin) =>
        admin.fetchTopicOffsets(this.publisher.topic),
      )
      const range = offsets?.find(({ partition }) => partition === PARTITION)
      return range && range.low !== range.high ? Number(range.high) : 0
    } catch (cause) {
      const reason = `Kafka did not say where that is, so the latest snapshots may be missing`
      this.warnNotCaughtUp(`${reason}: ${reasonOf(cause)}`, cause)
      return 0
    }
  }

  private warnNotCaughtUp(reason: string, cause?: unknown): void {
    const { topic } = this.publisher
    const message = `the reducer had to read to the end of ${topic} before it stopped, but ${reason}`
    this.warn(new UdcError('UDC_NOT_CAUGHT_UP', message, { topic, cause }))
  }

  /** Only a heartbeat may throw from here: that is how kafkajs learns of a rebalance. */
  private async readBatch({ batch, heartbeat }: BatchPayload): Promise<void> {
    const next = offsetAfter(batch)
    if (batch.partition !== PARTITION || Number.isNaN(next)) return
    this.caughtUp = false
    this.guard(() => batch.messages.forEach((message) => this.tracker.read(message)))
    this.position = next
    const highWatermark = Number(batch.highWatermark)
    const atEnd = highWatermark >= 0 && next >= highWatermark
    const waiting = this.tracker.waitingIds()
    if (!atEnd && waiting.length < MAX_WAITING) return
    for (const id of waiting) {
      this.guard(() => this.tracker.mergeWith(id, (snapshot) => this.merge(snapshot)))
      await nextTurn()
      await heartbeat()
    }
    this.caughtUp = atEnd && !this.destroyed
  }

  /** Runs a step, and destroys the stream if it fails, so that the client never sees the error. */
  private guard(step: () => void): void {
    try {
      if (!this.destroyed) step()
    } catch (error) {
      this.destroy(error as Error)
    }
  }

  private merge(restore: Uint8Array): void {
    const sketch = openAnySketch({ ...this.sketchOptions, restore })
    this.sketch = this.sketch?.merge(sketch) ?? sketch
    this.groups ??= ReducedGroups.of(this.sketch, this.grace, this.warn)
    this.snapshots++
  }

  /** Deletes abandoned parts and, when it is time, replaces all merged snapshots by their merge. */
  private async fold(): Promise<void> {
    if (this.foldEveryMs === false) return
    this.publisher.markObsolete(this.tracker.abandonedKeys())
    const merged = this.tracker.mergedKeys()
    if (merged.length > 1 && performance.now() - this.foldedAt >= this.foldEveryMs) {
      this.foldedAt = performance.now()
      await this.publisher.publish(this.snapshot()!)
      this.publisher.markObsolete(merged.flat())
    }
    await this.publisher.deleteObsolete()
  }

  /** Emits what has changed since the last call or, if it is `final`, all that is not yet final. */
  private async report(effort: Effort, final: boolean): Promise<void> {
    if (!final && this.estimatedSnapshots === this.snapshots) return
    if (this.groups) return this.emitGroups(this.groups, effort, final)
    this.estimatedSnapshots = this.snapshots
    if (final || this.hasChanged()) await this.emitEstimate(effort, final)
  }

  /** No estimate of a group is skipped. Instead, a round waits until the last one has been read. */
  private async emitGroups(groups: ReducedGroups, effort: Effort, final: boolean): Promise<void> {
    if (this.readableFlowing === null && this.listenerCount('estimate') > 0) this.resume()
    else if (this.readableLength > 0 && !final) return
    const snapshots = (this.estimatedSnapshots = this.snapshots)
    for await (const group of groups.next({ effort, signal: this.destroying.signal }, final)) {
      const estimate: ReducedEstimate = { ...group, snapshots }
      this.emit('estimate', estimate)
      this.push(estimate)
    }
  }

  /** Whether the merged sketch has changed since the last call. */
  private hasChanged(): boolean {
    const before = this.estimated
    this.estimated = this.snapshot()!
    return !before || Buffer.compare(before, this.estimated) !== 0
  }

  private async emitEstimate(effort: Effort, final: boolean): Promise<void> {
    const { snapshots } = this
    const answer = await this.sketch!.estimate({ effort, signal: this.destroying.signal })
    const estimate: ReducedEstimate = { ...answer, snapshots, final }
    this.emit('estimate', estimate)
    // A reader that has fallen behind skips to the latest, so nothing piles up.
    this.unread = estimate
    if (final || this.readerIsWaiting) this._read()
  }
}
