// Fills the topic with the US airports of vega-datasets, one JSON message each.
import { createReadStream } from 'node:fs'
import { Partitioners } from 'kafkajs'
import { parse } from 'udc-stream'
import { kafka, topic } from './setup.js'

const file = new URL('../../node_modules/vega-datasets/data/airports.csv', import.meta.url)
const points = await createReadStream(file).pipe(parse()).toArray()

const producer = kafka.producer({ createPartitioner: Partitioners.DefaultPartitioner })
await producer.connect()
await producer.send({ topic, messages: points.map((point) => ({ value: JSON.stringify(point) })) })
await producer.disconnect()
console.log(`sent ${points.length} airports to ${topic}`)
