import { PassThrough } from 'node:stream'
import { expect, test } from 'vitest'
import { isPipedOnlyTo } from '../../../lib/node/streams/pipes.js'
import { parse } from '../../../lib/index.js'

// The source is the package's own stream, so that these tests see the real `_readableState`.
const destination = (welcome) => Object.assign(new PassThrough({ objectMode: true }), { welcome })
const onlyWelcome = (source) => isPipedOnlyTo(source, ({ welcome }) => welcome)

test('follows the destinations as they are piped and unpiped', () => {
  const source = parse()
  const [first, second, other] = [true, true, false].map(destination)
  expect(onlyWelcome(source)).toBe(false)
  source.pipe(first)
  expect(onlyWelcome(source)).toBe(true)
  source.pipe(second)
  expect(onlyWelcome(source)).toBe(true)
  source.pipe(other)
  expect(onlyWelcome(source)).toBe(false)
  source.unpipe(other)
  expect(onlyWelcome(source)).toBe(true)
  source.unpipe()
  expect(onlyWelcome(source)).toBe(false)
})

test.each(['data', 'readable'])("a '%s' listener is another reader", (event) => {
  const source = parse()
  const listener = () => {}
  source.pipe(destination(true))
  expect(onlyWelcome(source.on(event, listener))).toBe(false)
  expect(onlyWelcome(source.removeListener(event, listener))).toBe(true)
})

test('an async iterator is another reader', async () => {
  const source = parse()
  source.pipe(destination(true))
  const next = source[Symbol.asyncIterator]().next()
  expect(onlyWelcome(source)).toBe(false)
  source.end()
  await next
})

test.each([undefined, {}, { pipes: {} }])('says no if the private state is %j', (state) => {
  const source = { _readableState: state, listenerCount: (event) => (event === 'data' ? 1 : 0) }
  expect(isPipedOnlyTo(source, () => true)).toBe(false)
})
