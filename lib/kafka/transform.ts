import { addAbortSignal } from 'node:stream'
import { Transform } from 'readable-stream'
import { UdcError } from '../errors.js'
import { batchLength, pointAt } from '../points.js'
import type { KafkaMessage } from './client.js'
import { MessageReader, splitMessageOptions } from './messages.js'
import type { MessageCounts, MessageOptions, Place } from './messages.js'

export interface ParseMessagesOptions extends MessageOptions {
  signal?: AbortSignal
}

/** Messages in, points out. It emits `'warning'` with the `UdcError` of each message it skips. */
export interface MessageParser extends Transform {
  readonly counts: MessageCounts
}

/** A message alone, or as `eachMessage` is given it. */
type Input = KafkaMessage | (Place & { message: KafkaMessage })

class MessageStream extends Transform implements MessageParser {
  private readonly reader: MessageReader

  constructor(options: ParseMessagesOptions) {
    const [reading, { signal, ...rest }] = splitMessageOptions(options)
    const option = Object.keys(rest).find((name) => name !== 'dimensions')
    if (option) {
      throw new UdcError('UDC_INVALID_OPTION', `parseMessages has no option "${option}"`, {
        option,
      })
    }
    super({ objectMode: true })
    this.reader = new MessageReader(reading, {
      add: (batch) => {
        for (let i = 0; i < batchLength(batch); i++) this.push(pointAt(batch, i))
      },
      onSkip: (error) => this.emit('warning', error),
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
      decoding = this.reader.read(message, input)
    } catch (error) {
      return done(error as Error)
    }
    if (decoding) decoding.then(() => process.nextTick(done), done)
    else done()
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
