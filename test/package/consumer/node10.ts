import { createSketch } from 'udc-stream'
import { reduceSnapshots } from 'udc-stream/kafka'

createSketch({ radius: 2 }).add([0, 0])
// @ts-expect-error: the function is typed, and needs a client and a topic
reduceSnapshots({})
