/** `parseMessages`, the Transform from Kafka messages to points for a single process. */

import { addAbortSignal } from 'node:stream'
import { Transform } from 'readable-stream'
import { UdcError } from '../../errors.js'
import { batchLength, pointAt } from '../../points.js'
import { HEARTBEAT_MS, MessageReader, splitMessageOptions } from './messages.js'
import type { MessageCounts, MessageOptions, MessagePosition } from './messages.js'
import type { KafkaMessage } from './types.js'
import { warnThrough } from './warnings.js'

export interface ParseMessagesOptions extends MessageOptions {
  signal?: AbortSignal
}

/** Turns messages into points. It emits `'warning'` with a `UdcError` at each skip or retry. */
export interface MessageParser extends Transform {
  readonly counts: MessageCounts
}

/** A message alone, or as `eachMessage` is given it. */
type Input = (KafkaMessage | (MessagePosition & { message: KafkaMessage })) & {
  heartbeat?(): Promise<void>
}

class MessageStream extends Transform implements MessageParser {
  private readonly reader: MessageReader
  private readonly destroying = new AbortController()

  constructor(options: ParseMessagesOptions) {
    const [messageOptions, { signal, ...rest }] = splitMessageOptions(options)
    const option = Object.keys(rest).find((name) => name !== 'dimensions')
    if (option) {
      throw new UdcError('UDC_INVALID_OPTION', `parseMessages has no option "${option}"`, {
        option,
      })
    }
    super({ objectMode: true })
    this.reader = new MessageReader(messageOptions, {
      add: (batch) => {
        for (let i = 0; i < batchLength(batch); i++) this.push(pointAt(batch, i))
      },
      onSkip: (error) => this.emit('warning', error),
      warn: warnThrough(this),
    })
    if (signal) addAbortSignal(signal, this)
  }

  get counts(): MessageCounts {
    return this.reader.counts
  }

  override _transform(input: Input, _encoding: string, done: (error?: Error) => void): void {
    let decoding: Promise<void> | void
    try {
      const { message = input as KafkaMessage } = input as { message?: KafkaMessage }
      decoding = this.reader.read(message, input, this.destroying.signal)
    } catch (error) {
      return done(error as Error)
    }
    if (!decoding) return done()
    // An error is ignored here. The client's next heartbeat meets it too, and can act on it.
    const beat = (): void => void input.heartbeat?.().catch(() => {})
    const timer = input.heartbeat && setInterval(beat, HEARTBEAT_MS)
    decoding.finally(() => clearInterval(timer)).then(() => process.nextTick(done), done)
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    this.destroying.abort()
    done(error)
  }
}

/**
 * Turns Kafka messages into points. It takes `{ topic, partition, offset, value }`, as the streams
 * of node-rdkafka give, and `{ topic, partition, message }`, as `eachMessage` is given.
 *
 * @example
 * await pipeline(consumerStream, parseMessages(), udcEstimator({ radius: '500m' }), sink)
 */
export function parseMessages(options: ParseMessagesOptions = {}): MessageParser {
  return new MessageStream(options)
}
