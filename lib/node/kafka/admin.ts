/**
 * Asks the cluster about topics, offsets and settings through the client's admin interface, and
 * judges whether the settings of the snapshot topic are safe.
 */

import { UdcError } from '../../errors.js'
import type { Connection, KafkaClient } from './types.js'

export interface Admin extends Connection {
  listTopics(): Promise<string[]>
  fetchTopicOffsets(topic: string): Promise<{ partition: number; low: string; high: string }[]>
  fetchOffsets(query: {
    groupId: string
    topics: string[]
  }): Promise<{ topic: string; partitions: { partition: number; offset: string }[] }[]>
  /** Confluent's client does not have this method. */
  describeConfigs?(query: {
    resources: { type: number; name: string }[]
    includeSynonyms: boolean
  }): Promise<{ resources: { configEntries: { configName: string; configValue: string }[] }[] }>
}

const TIMEOUT_MS = 10_000
/** The type of a topic among the resources of Kafka's DescribeConfigs request. */
const TOPIC_RESOURCE = 2

/** Opens an admin connection for each request, since requests are rare. */
export class AdminClient {
  constructor(private readonly kafka: KafkaClient) {}

  /** Resolves to undefined if the client has no `admin()`, and rejects if no answer comes in time. */
  async query<T>(request: (admin: Admin) => Promise<T>): Promise<T | undefined> {
    const admin = this.kafka.admin?.() as Admin | undefined
    if (!admin) return undefined
    // It disconnects only after the client's last retry, which would otherwise connect again.
    const answer = admin
      .connect()
      .then(() => request(admin))
      .finally(() => admin.disconnect().catch(() => {}))
    return new Promise((resolve, reject) => {
      const timeout = new UdcError('UDC_KAFKA_UNAVAILABLE', `no answer in ${TIMEOUT_MS / 1000} s`)
      const timer = setTimeout(reject, TIMEOUT_MS, timeout)
      answer.then(resolve, reject).finally(() => clearTimeout(timer))
    })
  }
}

/** Returns a warning if the topic can lose snapshots, whose points would never be read again. */
export async function checkSnapshotTopic(admin: Admin, topic: string): Promise<UdcError | void> {
  const problem = await findProblem(admin, topic)
  if (problem)
    return new UdcError('UDC_UNSAFE_TOPIC', `snapshot topic ${topic} ${problem}`, { topic })
}

async function findProblem(admin: Admin, name: string): Promise<string | void> {
  if (!(await admin.listTopics()).includes(name)) {
    return (
      'does not exist, and a topic that the broker creates by itself deletes snapshots by age; ' +
      'check the name, or create it with cleanup.policy=compact'
    )
  }
  if (!admin.describeConfigs) {
    const trimmed = (await admin.fetchTopicOffsets(name)).some(({ low }) => Number(low) > 0)
    if (!trimmed) return
    return (
      'no longer starts at offset 0; unless it has cleanup.policy=compact, snapshots may have ' +
      'been lost'
    )
  }
  const query = { resources: [{ type: TOPIC_RESOURCE, name }], includeSynonyms: false }
  const [{ configEntries }] = (await admin.describeConfigs(query)).resources
  const config = new Map(configEntries.map((entry) => [entry.configName, entry.configValue]))
  const policy = config.get('cleanup.policy')
  const unlimited = config.get('retention.ms') === '-1' && config.get('retention.bytes') === '-1'
  if (policy?.includes('delete') && !unlimited) {
    return `has cleanup.policy=${policy}, so old snapshots will be lost; set cleanup.policy=compact`
  }
  if (config.get('unclean.leader.election.enable') === 'true') {
    return (
      'has unclean.leader.election.enable=true, so snapshots can be lost when a broker fails; ' +
      'set it to false'
    )
  }
}
