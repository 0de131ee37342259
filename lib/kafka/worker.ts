import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises'
import { integerIn, type SketchOptions } from '../algorithms/options.js'
import { openSketch, type CoreSketch } from '../algorithms/sketch.js'
import { invalidOption } from '../errors.js'
import { checkName, Client, type BatchPayload, type ClientOptions, type Offset } from './client.js'
import { MessageReader, splitMessageOptions } from './messages.js'
import type { MessageCounts, MessageOptions } from './messages.js'
import { Publisher, type TopicOptions } from './publisher.js'

export interface WorkerOptions extends ClientOptions, TopicOptions, MessageOptions, SketchOptions {
  /** Where the points are. */
  topics: (string | RegExp)[]
  /** Workers with the same id share the partitions. */
  groupId: string
  /** The pause between snapshots, and so about how much is read again after a crash. Default 10,000. */
  everyMs?: number
  /** Stops the worker, after a last snapshot and commit. */
  signal?: AbortSignal
  /** Called after each snapshot and commit. */
  onCheckpoint?(counts: MessageCounts): void
  /** Told of a skipped message, and of a failure that will be retried. */
  onWarning?(error: Error): void
}

/** Failures to publish, in a row, after which the partitions are better off with another worker. */
const MAX_FAILURES = 10
/** The longest run of decoding between heartbeats and turns of the event loop. */
const SLICE_MS = 50

/**
 * Sketches this member's share of the topics and publishes snapshots for `reduceSnapshots`. It
 * commits an offset only after a snapshot with that message in it is acknowledged. It resolves
 * when `signal` has stopped it, and rejects on a bad message or when Kafka fails for good.
 *
 * @example
 * const kafka = new Kafka({ brokers: ['localhost:9092'] })
 * await runWorker({ kafka, topics: ['pings'], groupId: 'udc', snapshotTopic: 'pings-udc', radius: '500m' })
 */
export async function runWorker(options: WorkerOptions): Promise<MessageCounts> {
  return new Worker(options).run()
}

class Worker {
  private readonly client: Client
  private readonly publisher: Publisher
  private readonly reader: MessageReader
  private readonly sketch: CoreSketch
  private readonly everyMs: number
  /** For each partition, how far the sketch is ahead of the last commit. */
  private readonly pending = new Map<string, Offset>()
  private readonly stopping = new AbortController()
  private failure?: { error: unknown }
  private published?: Uint8Array

  constructor(private readonly options: WorkerOptions) {
    /* eslint-disable @typescript-eslint/no-unused-vars -- what is left must be the sketch's */
    const { kafka, consumer, producer, snapshotTopic, maxMessageBytes, ...own } = options
    const { topics, groupId, everyMs, onCheckpoint, onWarning, ...others } = own
    /* eslint-enable @typescript-eslint/no-unused-vars */
    const [reading, sketching] = splitMessageOptions(others)
    checkName('groupId', groupId)
    if (!Array.isArray(topics) || topics.length === 0) {
      throw invalidOption('topics', 'an array of topics', topics)
    }
    this.everyMs = integerIn('everyMs', everyMs, 1, 2 ** 31 - 1) ?? 10_000
    this.sketch = openSketch(sketching)
    const { dimensions, takesLonLat } = this.sketch.settings
    this.reader = new MessageReader(
      { ...reading, dimensions },
      {
        add: (batch) => this.sketch.add(batch),
        onSkip: (error) => onWarning?.(error),
        blamesOptions: ({ geographic = false }) => geographic && !takesLonLat,
      },
    )
    this.client = new Client(options)
    this.publisher = new Publisher(this.client.producer, options)
  }

  async run(): Promise<MessageCounts> {
    const { topics, groupId, signal } = this.options
    const stop = (): void => this.stopping.abort()
    if (signal?.aborted) return this.reader.counts
    signal?.addEventListener('abort', stop)
    try {
      await this.client.producer.connect()
      await this.client.consume({
        topics,
        groupId,
        eachBatch: (payload) => this.read(payload),
        onCrash: (error) => this.fail(error),
      })
      await this.checkpointUntilStopped()
    } catch (error) {
      this.fail(error)
    }
    signal?.removeEventListener('abort', stop)
    await this.client.close()
    if (this.failure) throw this.failure.error
    return this.reader.counts
  }

  private fail(error: unknown): void {
    this.failure ??= { error }
    this.stopping.abort()
  }

  /** Only a heartbeat may throw from here: that is how kafkajs learns of a rebalance. */
  private async read({ batch, heartbeat, pause }: BatchPayload): Promise<void> {
    const { topic, partition } = batch
    const key = `${partition} ${topic}`
    let sliceEnd = performance.now() + SLICE_MS
    for (const message of batch.messages) {
      if (this.stopping.signal.aborted) break
      try {
        const decoding = this.reader.read(message, batch)
        if (decoding) await decoding
        this.pending.set(key, { topic, partition, offset: message.offset })
      } catch (error) {
        this.fail(error)
      }
      if (performance.now() < sliceEnd) continue
      await nextTurn()
      await heartbeat()
      sliceEnd = performance.now() + SLICE_MS
    }
    if (this.stopping.signal.aborted) pause()
  }

  /** Runs beside the consumer, which so goes on reading and heartbeating during a slow publish. */
  private async checkpointUntilStopped(): Promise<void> {
    const { signal } = this.stopping
    for (let failures = 0, last = false; !last;) {
      await sleep(this.everyMs, undefined, { signal }).catch(() => {})
      last = signal.aborted
      if (this.pending.size === 0) continue
      // No await parts these two, so the snapshot holds every message up to the offsets.
      const read = new Map(this.pending)
      const snapshot = this.sketch.toBytes()
      const { counts } = this.reader
      try {
        await this.publish(snapshot)
        failures = 0
      } catch (error) {
        if (last || ++failures === MAX_FAILURES) throw error
        this.options.onWarning?.(error as Error)
        continue
      }
      const committed = await this.attempt(this.commit(read))
      await this.attempt(this.publisher.sweep())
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
    for (const [key, last] of read) if (this.pending.get(key) === last) this.pending.delete(key)
  }

  /** For steps that lose nothing if they fail, as a commit does during a rebalance. */
  private async attempt(step: Promise<void>): Promise<boolean> {
    try {
      await step
      return true
    } catch (error) {
      this.options.onWarning?.(error as Error)
      return false
    }
  }
}
