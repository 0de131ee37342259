/** The public names of `udc-stream/kafka`. */

export type { KafkaClient, KafkaMessage } from './types.js'
export type { MessageCounts, MessageOptions } from './messages.js'
export { reduceSnapshots } from './reducer.js'
export type { ReducedEstimate, Reducer, ReducerOptions } from './reducer.js'
export { parseMessages } from './parse-messages.js'
export type { MessageParser, ParseMessagesOptions } from './parse-messages.js'
export { runWorker } from './worker.js'
export type { WorkerOptions } from './worker.js'
