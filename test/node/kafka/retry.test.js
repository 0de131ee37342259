// A decoder that throws UDC_TRANSIENT_FAILURE is called again, and its message is never skipped.
import { once } from 'node:events'
import { expect, test } from 'vitest'
import { UdcError } from '../../../lib/index.js'
import { parseMessages } from '../../../lib/node/kafka/index.js'
import { Rig } from './rig.js'
import { onePass, until } from './support.js'

const code = 'UDC_TRANSIENT_FAILURE'

/** A decoder that fails at offset 2 for as long as `down` is set. */
function registry() {
  const state = { down: true }
  state.decode = (value, { offset }) => {
    if (state.down && +offset === 2) throw new UdcError(code, 'the registry is down')
    return JSON.parse(value)
  }
  return state
}

test.concurrent('a worker heartbeats while it retries, and then loses nothing', async () => {
  const [rig, schemas, warnings] = [new Rig(), registry(), []]
  rig.produce(5)
  const worker = rig.work('worker', {
    decode: async (...message) => schemas.decode(...message),
    onInvalid: 'skip',
    onWarning: (warning) => warnings.push(warning),
  })
  await until(() => warnings.length > 0)
  expect(warnings[0]).toMatchObject({ code, topic: 'points', partition: 0, offset: '2' })
  const { heartbeats } = rig
  await until(() => rig.heartbeats > heartbeats)
  expect(rig.committed()).toBe(2)
  schemas.down = false
  await rig.settled()
  expect(await worker.stop()).toMatchObject({ messages: 5, points: 5, invalid: 0 })
  expect((await rig.recover()).equals(onePass(rig.sent))).toBe(true)
})

test.each([
  ['keeps failing', registry().decode],
  [
    'never answers',
    (value, { offset }) => (+offset === 2 ? new Promise(() => {}) : JSON.parse(value)),
  ],
])(
  'a worker whose decoder %s can be stopped, and commits up to that message',
  async (_, decode) => {
    const rig = new Rig()
    rig.produce(5)
    const worker = rig.work('worker', { decode, onInvalid: 'skip', onWarning() {} })
    await until(() => rig.committed() > 0)
    expect(await worker.stop()).toMatchObject({ messages: 2, invalid: 0 })
    expect(rig.committed()).toBe(2)
  },
)

test.concurrent(
  'parseMessages retries in order, and calls the heartbeat of the payload',
  async () => {
    const [schemas, warnings] = [registry(), []]
    const parser = parseMessages({ decode: schemas.decode, onInvalid: 'skip' })
    parser.on('warning', (warning) => warnings.push(warning))
    const heartbeat = async () => (schemas.down = false)
    for (const offset of [1, 2, 3]) {
      parser.write({ topic: 't', message: { offset, value: `[${offset}, 0]` }, heartbeat })
    }
    expect((await parser.end().toArray()).map(({ x }) => x)).toEqual([1, 2, 3])
    expect(parser.counts).toMatchObject({ messages: 3, invalid: 0 })
    expect(warnings[0]).toMatchObject({ code, topic: 't', offset: '2' })
  },
)

test('a signal stops parseMessages between retries, and the write fails', async () => {
  const stop = new AbortController()
  const parser = parseMessages({ decode: registry().decode, signal: stop.signal })
  parser.on('warning', () => stop.abort())
  const written = new Promise((resolve) => parser.write({ offset: 2, value: '[0, 0]' }, resolve))
  expect(await once(parser, 'error')).toMatchObject([{ name: 'AbortError' }])
  expect(await written).toMatchObject({ name: 'AbortError' })
  expect(parser.counts.messages).toBe(0)
})
