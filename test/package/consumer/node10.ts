import { createSketch } from 'udc-stream'
import { cover } from 'udc-stream/core'
import { reduceSnapshots } from 'udc-stream/kafka'
import { plotMap } from 'udc-stream/plot'

createSketch({ radius: 2 }).add([0, 0])
cover([{ x: 0, y: 0 }]).then(({ centres }) => centres[0].x)
plotMap([], [], { radius: 2 }).then((html) => html.length)
// @ts-expect-error: the function is typed, and needs a client and a topic
reduceSnapshots({})
