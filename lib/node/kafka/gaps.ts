/** Detects messages that Kafka deleted before the workers had read them. */

import { UdcError } from '../../errors.js'
import { offsetAfter } from './adapter.js'
import type { Admin, AdminClient } from './admin.js'
import type { BatchPayload, TopicPartition } from './types.js'
import { reasonOf, type Warn } from './warnings.js'

/** What kafkajs commits when the offset that it wants is gone. It stands for "earliest". */
const RESET = -2

/** A batch that did not start where the one before it ended. */
interface Jump extends TopicPartition {
  /** The offset at which the batch should have started. It is negative if the group had none. */
  from: number
  to: number
}

interface PartitionState extends TopicPartition {
  /** The first offset that the broker still has. */
  low: number
  /** It is negative if the group has committed nothing. */
  committed: number
}

/**
 * Reports messages that retention deleted before the group read them. Both clients just go on from
 * the earliest offset that is left. Offsets also jump over compacted messages, over control records
 * and over what another member has read, so each jump is checked against the broker.
 */
export class GapDetector {
  /** For each partition, the offset at which its next batch should start. */
  private readonly expectedOffsets = new Map<string, number>()
  private jumps: Jump[] = []

  constructor(
    private readonly adminClient: AdminClient,
    private readonly groupId: string,
    private readonly warn: Warn,
  ) {}

  /**
   * Reports the gaps that opened while no worker ran. Call this before joining the group, because
   * kafkajs overwrites a committed offset that is gone.
   */
  async checkAtStart(isRead: (topic: string) => boolean): Promise<void> {
    const states = await this.adminClient
      .query(async (admin) => this.describe(admin, (await admin.listTopics()).filter(isRead)))
      // If Kafka does not answer, the first batch of each partition is checked as a jump.
      .catch(() => undefined)
    for (const state of states ?? []) {
      const { committed, low } = state
      if (committed >= 0 && committed < low) this.report(state, committed, low)
      this.expectedOffsets.set(
        partitionKey(state),
        committed < 0 ? committed : Math.max(committed, low),
      )
    }
  }

  /** Records a jump if the batch starts later than it should. */
  noteBatch(batch: BatchPayload['batch']): void {
    const { topic, partition, messages } = batch
    if (messages.length === 0) return
    const from = this.expectedOffsets.get(partitionKey(batch)) ?? -1
    const to = Number(messages[0].offset)
    if (to > Math.max(from, 0)) this.jumps.push({ topic, partition, from, to })
    this.expectedOffsets.set(partitionKey(batch), offsetAfter(batch))
  }

  /** Reports the jumps that were gaps. Call this before a commit overwrites the group's offsets. */
  async checkJumps(): Promise<void> {
    const jumps = this.jumps.splice(0)
    if (jumps.length === 0) return
    const topics = [...new Set(jumps.map(({ topic }) => topic))]
    const states = await this.adminClient
      .query((admin) => this.describe(admin, topics))
      .catch((cause) => this.reportUnchecked(jumps, cause))
    const byKey = new Map(states?.map((state) => [partitionKey(state), state]))
    for (const jump of jumps) {
      const state = byKey.get(partitionKey(jump))
      if (!state) continue
      // Messages that another member has committed since our last batch have been read, not lost.
      const wasReset = state.committed === RESET && jump.from !== RESET
      const from = Math.max(jump.from, wasReset ? 0 : state.committed)
      const to = Math.min(jump.to, state.low)
      if (from >= 0 && from < to) this.report(jump, from, to)
    }
  }

  private async describe(admin: Admin, topics: string[]): Promise<PartitionState[]> {
    if (topics.length === 0) return []
    const commits = await admin.fetchOffsets({ groupId: this.groupId, topics })
    const states: PartitionState[] = []
    for (const topic of topics) {
      const offsets = commits.find((each) => each.topic === topic)?.partitions
      for (const { partition, low } of await admin.fetchTopicOffsets(topic)) {
        const committed = offsets?.find((each) => each.partition === partition)?.offset ?? -1
        states.push({ topic, partition, low: Number(low), committed: Number(committed) })
      }
    }
    return states
  }

  private report({ topic, partition }: TopicPartition, from: number, to: number): void {
    const message =
      `topic ${topic}, partition ${partition}: up to ${to - from} messages, at offsets ${from} to ` +
      `${to - 1}, were deleted before they were read, so estimates may lack their points`
    this.warn(new UdcError('UDC_MESSAGES_LOST', message, { topic, partition, offset: `${from}` }))
  }

  private reportUnchecked(jumps: Jump[], cause: unknown): undefined {
    const jump = jumps.find(({ from }) => from >= 0)
    if (!jump) return
    const { topic, partition, from, to } = jump
    const message =
      `topic ${topic}, partition ${partition}: reading went from offset ${from} to ${to}, and ` +
      `Kafka did not say whether messages were deleted: ${reasonOf(cause)}`
    this.warn(new UdcError('UDC_KAFKA_UNAVAILABLE', message, { topic, partition, cause }))
  }
}

export function partitionKey({ topic, partition }: TopicPartition): string {
  return `${partition} ${topic}`
}
