import fc from 'fast-check'
import { expect, test } from 'vitest'
import { WindowLayout } from '../../lib/algorithms/adaptive/state/layout.js'
import { resolveSettings } from '../../lib/api/options.js'
import { createSketch, loadSketch, UdcError } from '../../lib/index.js'
import { ByteWriter } from '../../lib/collections/bytes.js'
import { encodeSnapshot } from '../../lib/snapshot/envelope.js'
import { randomFrom } from '../support/inputs.js'
import { digest, fixture, FIXTURES, formatOf, KINDS, planted, REGIMES } from './support.js'

/** The sketch, or nothing if it is refused as a snapshot. Any other error fails the test. */
function tryLoad(bytes) {
  try {
    return loadSketch(bytes)
  } catch (error) {
    if (!(error instanceof UdcError && error.code === 'UDC_INVALID_SNAPSHOT')) throw error
  }
}

function open(bytes) {
  const end = 16 + Buffer.from(bytes).readUInt32LE(8)
  const text = Buffer.from(bytes.subarray(16, end))
  return { saved: JSON.parse(text), state: Buffer.from(bytes.subarray(end, -4)) }
}

// The envelope catches these, and it is the same in both formats, so two states of format 2 will do.
const ENVELOPES = FIXTURES.filter(
  ({ format, name }) => format === 1 || /^adaptive\.coarse/.test(name),
)

test.each(ENVELOPES)('$name: every truncation and seeded bit flips are refused', ({ name }) => {
  const bytes = fixture(name)
  const { stackTraceLimit } = Error
  const loaded = []
  // Stack traces would be most of the time.
  Error.stackTraceLimit = 0
  try {
    for (let length = 0; length < bytes.length; length++) {
      if (tryLoad(bytes.subarray(0, length))) loaded.push(`cut at ${length}`)
    }
    const random = randomFrom(1)
    for (let flip = 0; flip < 328; flip++) {
      // All the bits of the header, then any.
      const bit = flip < 128 ? flip : Math.floor(random() * 8 * bytes.length)
      bytes[bit >> 3] ^= 1 << (bit & 7)
      if (tryLoad(bytes)) loaded.push(`bit ${bit}`)
      bytes[bit >> 3] ^= 1 << (bit & 7)
    }
  } finally {
    Error.stackTraceLimit = stackTraceLimit
  }
  expect(loaded).toEqual([])
  expect(tryLoad(Buffer.concat([bytes, Buffer.of(0)]))).toBeUndefined()
  expect(tryLoad(bytes)).toBeDefined()
})

test.each(FIXTURES)('$name: it loads from any view, and keeps no hold on it', ({ name }) => {
  const bytes = fixture(name)
  const view = Buffer.from(new ArrayBuffer(bytes.length + 9), 3, bytes.length)
  view.set(bytes)
  const sketch = loadSketch(view)
  view.fill(255)
  expect(digest(sketch.toBytes())).toBe(digest(bytes))
})

test.each([
  [4, 3, /version 3 .* upgrade udc-stream/],
  [12, 2 ** 32 - 1, /header claims/],
  [0, 0x04034b50, /not a snapshot/],
])('the refusal says why, for a header with %i set to %i', (at, value, reason) => {
  const bytes = fixture('adaptive.whole')
  bytes.writeUInt32LE(value, at)
  expect(() => loadSketch(bytes)).toThrow(reason)
})

const RUNS = Number(process.env.FC_RUNS ?? 2)
const allocated = () => process.memoryUsage().arrayBuffers + process.memoryUsage().heapUsed

/** A snapshot with a right checksum may say anything. It must be refused, or work. */
async function expectRefusedOrWorking(format, saved, state, batch) {
  const forged = encodeSnapshot(format, saved, state)
  const before = allocated()
  const sketch = tryLoad(forged)
  expect(allocated() - before).toBeLessThan(2 ** 25)
  if (!sketch) return
  sketch.merge(loadSketch(sketch.toBytes()))
  if (batch) sketch.add(batch)
  loadSketch(sketch.toBytes())
  const { lower, estimate, upper } = await sketch.estimate({ effort: 'fast' })
  expect([lower, estimate, upper].every(Number.isInteger), `${lower} ${estimate} ${upper}`).toBe(
    true,
  )
  expect(0 <= lower && lower <= estimate && estimate <= upper).toBe(true)
}

const DOUBLES = [0, -1, 0.5, 91, 361, 2 ** 32, 2 ** 53, -1e300, 1.7e308, 5e-324, Infinity, NaN]
const edits = fc.oneof(
  fc.tuple(fc.constant('writeUInt8'), fc.constantFrom(0, 1, 2, 3, 7, 31, 64, 127, 128, 255)),
  fc.tuple(
    fc.constant('writeUInt32LE'),
    fc.constantFrom(0, 1, 2 ** 16, 2 ** 27, 2 ** 31, 2 ** 32 - 1),
  ),
  fc.tuple(fc.constant('writeDoubleLE'), fc.constantFrom(...DOUBLES)),
  fc.constant(['cut']),
)

test.each(FIXTURES)(
  '$name: a forged state is refused or works',
  async ({ name, format, options, regime }) => {
    const { batch } = planted(options, REGIMES.whole)
    const { length } = open(fixture(name)).state
    // Counts and thresholds are near the ends.
    const near = fc.noBias(fc.nat(Math.min(100, length - 1)))
    const places = fc.oneof(
      near,
      near.map((at) => length - 1 - at),
      fc.noBias(fc.nat(length - 1)),
    )
    const property = fc.asyncProperty(places, edits, (at, [edit, value]) => {
      const { saved, state } = open(fixture(name))
      if (edit === 'cut') return expectRefusedOrWorking(format, saved, state.subarray(0, at), batch)
      const padded = Buffer.concat([state, Buffer.alloc(8)])
      padded[edit](value, at)
      return expectRefusedOrWorking(format, saved, padded.subarray(0, length), batch)
    })
    await fc.assert(property, { numRuns: (regime === 'whole' ? 50 : 2) * RUNS, endOnFailure: true })
  },
)

const CLAIMS = {
  algorithm: ['adaptive', 'lattice', 'coreset', 'strips', 'two-pass', 'constructor'],
  problem: ['cover', 'dominating-set', 'vertex-cover'],
  radius: [1e-250, 1e250, '1m', '1000km', 0, null],
  metric: ['l1', 'linf'],
  dimensions: [1, 3, 32, 2 ** 31],
  epsilon: [1e-300, 0.002, 1],
  confidence: [1e-300, 1 - 2 ** -53],
  windowSize: [1, 64, 1024],
  shifts: ['all', 'random'],
  sampler: ['min-wise'],
  seed: [2 ** 53 - 1, {}],
  restore: [{ length: 2 ** 31 }],
}

test.each(Object.keys(KINDS))('%s: forged options are refused or work', async (kind) => {
  const arbitraries = Object.entries(CLAIMS).map(([option, values]) =>
    fc.constantFrom(...values).map((value) => [option, value]),
  )
  const claims = fc.array(fc.oneof(...arbitraries), { minLength: 1, maxLength: 3 })
  const sources = fc.constantFrom('whole', 'empty')
  const property = fc.asyncProperty(claims, sources, fc.boolean(), (claimed, source, roomy) => {
    const bytes =
      source === 'empty' ? createSketch(KINDS[kind]).toBytes() : fixture(`${kind}.whole`)
    const { saved, state } = open(bytes)
    const maxBytes = roomy ? 2 ** 31 : saved.maxBytes
    return expectRefusedOrWorking(
      formatOf(bytes),
      { ...saved, maxBytes, ...Object.fromEntries(claimed) },
      state,
    )
  })
  await fc.assert(property, { numRuns: 20 * RUNS, endOnFailure: true })
})

const ADAPTIVE = Object.keys(KINDS).filter((kind) => kind.startsWith('adaptive'))

test.each(ADAPTIVE)('%s: counters that contradict the sample are refused or work', async (kind) => {
  const { saved } = open(fixture(`${kind}.whole`))
  const { cellPrecision, pointPrecision } = new WindowLayout(resolveSettings(saved), 1)
  const precisions = [cellPrecision, cellPrecision, pointPrecision].filter(Boolean)
  for (const rank of [undefined, 0, 50]) {
    for (const threshold of [0, 1, 2 ** 31, 2 ** 32]) {
      const out = new ByteWriter()
      out.u8(1)
      for (const precision of precisions) {
        out.u8(rank === undefined ? 0 : 1)
        out.bytes(
          rank === undefined ? new Uint8Array(4) : new Uint8Array(2 ** precision).fill(rank),
        )
      }
      out.f64(threshold)
      out.u32(0)
      await expectRefusedOrWorking(1, saved, out.finish())
    }
  }
})
