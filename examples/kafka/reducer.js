// Prints the bracket for all that the workers have read, each time it changes.
import { reduceSnapshots } from 'udc-stream/kafka'
import { consumer, kafka, onStop, snapshotTopic } from './setup.js'

const reducer = reduceSnapshots({ kafka, consumer, snapshotTopic, everyMs: 1000 })
reducer.on('warning', (error) => console.warn(error.message))
onStop(() => reducer.stop())

for await (const { lower, upper, final } of reducer) {
  console.log(`between ${lower} and ${upper} discs${final ? ' (final)' : ''}`)
}
