/** `parseMessages`, the Transform from Kafka messages to points for a single process. */

import { addAbortSignal } from 'node:stream'
import { Transform } from 'readable-stream'
import { invalidOption, UdcError } from '../../errors.js'
import type { Column } from '../../formats/settings.js'
import { batchLength, pointAt } from '../../points.js'
import { destinationsOf } from '../streams/pipes.js'
import { neededColumns } from '../streams/target.js'
import { HEARTBEAT_MS, MessageReader, splitMessageOptions } from './messages.js'
import type { MessageCounts, MessageOptions, MessagePosition, MessageSink } from './messages.js'
import type { KafkaMessage } from './types.js'
import { warnThrough } from './warnings.js'

export interface ParseMessagesOptions extends MessageOptions {
  /**
   * Other fields to put on each point, among which `'$key'` and `'$timestamp'` are the message's own.
   * Those that an estimator groups by are kept anyway, if this stream is piped straight to it.
   */
  keep?: readonly Column[]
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
  private reader: MessageReader
  private readonly createReader: () => MessageReader
  private beforeFirstMessage = true
  private readonly destroying = new AbortController()

  constructor(options: ParseMessagesOptions) {
    const [messageOptions, { signal, keep = [], ...rest }] = splitMessageOptions(options)
    const option = Object.keys(rest).find((name) => name !== 'dimensions')
    if (option) {
      throw new UdcError('UDC_INVALID_OPTION', `parseMessages has no option "${option}"`, {
        option,
      })
    }
    if (!Array.isArray(keep))
      throw invalidOption('keep', 'a list of field names or indices from 0', keep)
    super({ objectMode: true })
    const sink: MessageSink = {
      add: (batch) => {
        for (let i = 0; i < batchLength(batch); i++) this.push(pointAt(batch, i))
      },
      onSkip: (error) => this.emit('warning', error),
      warn: warnThrough(this),
    }
    this.createReader = () =>
      new MessageReader(messageOptions, sink, undefined, [
        ...keep,
        ...neededColumns(destinationsOf(this)),
      ])
    this.reader = this.createReader()
    if (signal) addAbortSignal(signal, this)
  }

  get counts(): MessageCounts {
    return this.reader.counts
  }

  override _transform(input: Input, _encoding: string, done: (error?: Error) => void): void {
    let decoding: Promise<void> | void
    try {
      // Only now is it known where the points go.
      if (this.beforeFirstMessage) this.reader = this.createReader()
      this.beforeFirstMessage = false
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
