/**
 * The worker. It adds the points of its partitions to a sketch, and at each checkpoint it publishes
 * a snapshot of the sketch and then commits the offsets that the snapshot includes.
 */

import { setTimeout as sleep } from 'node:timers/promises'
import { GroupedSketch } from '../../api/groups/grouped-sketch.js'
import type { GroupedOptions } from '../../api/groups/options.js'
import { graceWithoutRetain, missingValues } from '../../api/groups/problems.js'
import type { SketchOptions } from '../../api/options.js'
import { openAnySketch, type AnySketch } from '../../api/sketch.js'
import { invalidOption, UdcError } from '../../errors.js'
import { nextTurn, sliceIsOver } from '../../runtime/scheduler.js'
import { integerIn } from '../../validation.js'
import { checkName, Client } from './client.js'
import { GapDetector, partitionKey } from './gaps.js'
import { HEARTBEAT_MS, MessageReader, splitMessageOptions } from './messages.js'
import type { MessageCounts, MessageOptions } from './messages.js'
import { Publisher } from './publisher.js'
import type { TopicOptions } from './snapshot-topic.js'
import type { BatchPayload, ClientOptions, Offset } from './types.js'

export interface WorkerOptions extends ClientOptions, TopicOptions, MessageOptions, SketchOptions {
  /** The topics of points. The snapshot topic is ignored even if a pattern matches it. */
  topics: (string | RegExp)[]
  /** Workers with the same id share the partitions. */
  groupId: string
  /** The pause between snapshots. About this much is read again after a crash. Default 10,000. */
  everyMs?: number
  /** Stops the worker, after a last snapshot and commit. */
  signal?: AbortSignal
  /** Called after each snapshot and commit. */
  onCheckpoint?(counts: MessageCounts): void
  /**
   * Called for a skipped message, a failure that will be retried, and a risk to the estimate.
   * Without it, the warnings that need attention go to `process.emitWarning`.
   */
  onWarning?(error: Error): void
}

/** After this many failures to publish in a row, the worker leaves its partitions to others. */
const MAX_FAILURES = 10
/** How often a heartbeat is offered between messages. The client sends one only when it is due. */
const BATCH_HEARTBEAT_MS = 50

/**
 * Sketches this member's share of the topics and publishes snapshots for `reduceSnapshots`. It
 * commits an offset only after a snapshot with that message in it is acknowledged. It resolves
 * when `signal` has stopped it, and rejects on a bad message or when Kafka fails for good.
 *
 * @example
 * const kafka = new Kafka({ brokers: ['localhost:9092'] })
 * await runWorker({ kafka, topics: ['pings'], groupId: 'udc', snapshotTopic: 'pings-udc', radius: '500m' })
 */
export async function runWorker(options: GroupedOptions<WorkerOptions>): Promise<MessageCounts> {
  return new SketchWorker(options).run()
}

class SketchWorker {
  private readonly client: Client
  private readonly publisher: Publisher
  private readonly reader: MessageReader
  private readonly gaps: GapDetector
  private readonly sketch: AnySketch
  private readonly everyMs: number
  /** For each partition, the last message that is in the sketch but not yet committed. */
  private readonly uncommitted = new Map<string, Offset>()
  private readonly stopping = new AbortController()
  /** Ends the wait for a decoder in the batch that is being read. */
  private batchController?: AbortController
  private heartbeatFailed = false
  private failure?: { error: unknown }
  private published?: Uint8Array
  private warnedOfMissing = false

  constructor(private readonly options: GroupedOptions<WorkerOptions>) {
    /* eslint-disable @typescript-eslint/no-unused-vars -- what is left must be the sketch's */
    const { kafka, consumer, producer, snapshotTopic, maxMessageBytes, ...own } = options
    const { topics, groupId, everyMs, onCheckpoint, onWarning, ...others } = own
    /* eslint-enable @typescript-eslint/no-unused-vars */
    const [messageOptions, sketchOptions] = splitMessageOptions(others)
    checkName('groupId', groupId)
    if (!Array.isArray(topics) || topics.length === 0) {
      throw invalidOption('topics', 'an array of topics', topics)
    }
    if (topics.includes(snapshotTopic)) {
      throw invalidOption('topics', 'other topics than the snapshot topic', topics)
    }
    this.everyMs = integerIn('everyMs', everyMs, 1, 2 ** 31 - 1) ?? 10_000
    this.sketch = openAnySketch({ ...sketchOptions, onInvalid: messageOptions.onInvalid })
    const grouped = this.sketch instanceof GroupedSketch ? this.sketch : undefined
    // A snapshot may be due before any later date shows whether the day or the month comes first.
    if (grouped) grouped.reader.refusesDoubt = true
    const warn = (warning: Error): void => this.warn(warning)
    const { dimensions, takesLonLat } = this.sketch.settings
    this.reader = new MessageReader(
      { ...messageOptions, dimensions },
      {
        add: (batch) => this.sketch.add(batch),
        onSkip: (error) => onWarning?.(error),
        warn,
        blamesOptions: ({ geographic = false }, error) =>
          (geographic && !takesLonLat) || (error instanceof UdcError && error.option !== undefined),
      },
      this.sketch.settings,
      [grouped?.groups.by ?? [], grouped?.groups.time ?? []].flat(),
    )
    this.client = new Client(options, warn)
    this.gaps = new GapDetector(this.client.adminClient, groupId, warn)
    this.publisher = new Publisher(this.client.producer, options)
  }

  async run(): Promise<MessageCounts> {
    const { topics, groupId, signal, grace, retain } = this.options
    const stop = (): void => this.stop()
    if (signal?.aborted) return this.counts
    signal?.addEventListener('abort', stop)
    if (grace !== undefined && retain === undefined) this.warn(graceWithoutRetain())
    try {
      await Promise.all([
        this.client.open({ writes: true }),
        this.gaps.checkAtStart((topic) => this.reads(topic)),
      ])
      if (!this.stopping.signal.aborted) {
        await this.client.consume({
          topics,
          groupId,
          eachBatch: (payload) => this.readBatch(payload),
          onCrash: (error) => this.fail(error),
        })
        await this.checkpointUntilStopped()
      }
    } catch (error) {
      this.fail(error)
    }
    signal?.removeEventListener('abort', stop)
    await this.client.close()
    if (this.failure) throw this.failure.error
    return this.counts
  }

  private get counts(): MessageCounts {
    const { counts } = this.reader
    const missing = this.sketch instanceof GroupedSketch ? this.sketch.missing : 0
    return { ...counts, missing: counts.missing + missing }
  }

  private warnOfMissing(): void {
    const { sketch } = this
    if (this.warnedOfMissing || !(sketch instanceof GroupedSketch) || sketch.missing === 0) return
    this.warnedOfMissing = true
    this.warn(missingValues(sketch.reader.without, sketch.groups))
  }

  private stop(): void {
    this.stopping.abort()
    this.batchController?.abort()
  }

  private fail(error: unknown): void {
    this.failure ??= { error }
    this.stop()
  }

  /** Catches what `onWarning` throws, because inside a timer that would end the process. */
  private warn(warning: Error): void {
    try {
      if (this.options.onWarning) this.options.onWarning(warning)
      else process.emitWarning(warning)
    } catch (error) {
      this.fail(error)
    }
  }

  private reads(topic: string): boolean {
    const { topics, snapshotTopic } = this.options
    const matches = (wanted: string | RegExp): boolean =>
      wanted instanceof RegExp ? topic.search(wanted) >= 0 : wanted === topic
    return topic !== snapshotTopic && topics.some(matches)
  }

  /** Only a heartbeat may throw from here: that is how kafkajs learns of a rebalance. */
  private async readBatch({ batch, heartbeat, pause }: BatchPayload): Promise<void> {
    // The patterns of librdkafka cannot exclude a name, so the snapshot topic is paused instead.
    if (batch.topic === this.publisher.topic || this.stopping.signal.aborted) return void pause()
    // kafkajs hands over the rest of its fetch before it rejoins, and none of that should wait.
    if (this.heartbeatFailed && batch.messages.length > 0) await heartbeat()
    this.heartbeatFailed = false
    this.gaps.noteBatch(batch)
    const controller = (this.batchController = new AbortController())
    const beat = (): Promise<void> =>
      heartbeat().catch((error) => {
        this.heartbeatFailed = true
        controller.abort(error)
      })
    // The timer keeps the worker in its group while a message waits for its decoder.
    const timer = setInterval(beat, HEARTBEAT_MS)
    await this.readMessages(batch, controller.signal, () => {
      timer.refresh()
      return beat()
    })
    clearInterval(timer)
    if (this.stopping.signal.aborted) pause()
    else controller.signal.throwIfAborted()
  }

  private async readMessages(
    batch: BatchPayload['batch'],
    signal: AbortSignal,
    beat: () => Promise<void>,
  ): Promise<void> {
    const { topic, partition } = batch
    const key = partitionKey(batch)
    let nextBeatAt = performance.now() + BATCH_HEARTBEAT_MS
    for (const message of batch.messages) {
      if (signal.aborted || this.stopping.signal.aborted) return
      try {
        const decoding = this.reader.read(message, batch, signal)
        if (decoding) await decoding
        this.uncommitted.set(key, { topic, partition, offset: message.offset })
      } catch (error) {
        // A message whose wait was cut short is not committed, so it will be read again.
        if (!signal.aborted) this.fail(error)
        return
      }
      if (sliceIsOver()) await nextTurn()
      if (performance.now() < nextBeatAt) continue
      await beat()
      nextBeatAt = performance.now() + BATCH_HEARTBEAT_MS
    }
  }

  /** This loop runs beside the consumer, so reading and heartbeats go on during a slow publish. */
  private async checkpointUntilStopped(): Promise<void> {
    const { signal } = this.stopping
    for (let failures = 0, last = false; !last;) {
      await sleep(this.everyMs, undefined, { signal }).catch(() => {})
      last = signal.aborted
      if (this.uncommitted.size === 0) continue
      // Nothing is awaited between these two lines, so the snapshot matches the offsets exactly.
      const read = new Map(this.uncommitted)
      const snapshot = this.sketch.toBytes()
      const { counts } = this
      this.warnOfMissing()
      try {
        await this.publish(snapshot)
        failures = 0
      } catch (error) {
        if (last || ++failures === MAX_FAILURES) throw error
        this.warn(error as Error)
        continue
      }
      await this.gaps.checkJumps()
      const committed = await this.tolerate(this.commit(read))
      await this.tolerate(this.publisher.deleteObsolete())
      if (committed) this.options.onCheckpoint?.(counts)
    }
  }

  private async publish(snapshot: Uint8Array): Promise<void> {
    if (this.published && Buffer.compare(this.published, snapshot) === 0) return
    await this.publisher.publish(snapshot)
    this.published = snapshot
  }

  private async commit(read: Map<string, Offset>): Promise<void> {
    const next = (last: Offset): Offset => ({ ...last, offset: `${BigInt(last.offset) + 1n}` })
    await this.client.commit([...read.values()].map(next))
    for (const [key, last] of read)
      if (this.uncommitted.get(key) === last) this.uncommitted.delete(key)
  }

  /** Awaits a step whose failure loses nothing, such as a commit, and returns whether it worked. */
  private async tolerate(step: Promise<void>): Promise<boolean> {
    try {
      await step
      return true
    } catch (error) {
      this.options.onWarning?.(error as Error)
      return false
    }
  }
}
