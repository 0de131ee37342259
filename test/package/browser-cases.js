// What browser.test.js runs in Node, on a page and in a web worker. Each result is plain JSON.
import { cover, createSketch, loadSketch, UdcError } from 'udc-stream/core'

/** Seeded points in a square. Only exactly rounded arithmetic is used, so all engines agree. */
function randomPoints(count, side, [left, bottom] = [0, 0]) {
  let state = 1
  const random = () => (state = (state * 48_271) % (2 ** 31 - 1)) / 2 ** 31
  return Array.from({ length: count }, () => [left + side * random(), bottom + side * random()])
}

async function sketch(points, options) {
  const made = createSketch({ maxBytes: '64KiB', ...options })
  for (const point of points) made.add(point)
  const bytes = made.toBytes()
  const estimate = await loadSketch(bytes).estimate()
  return {
    snapshot: Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join(''),
    // A state of exact points takes 16 bytes for each.
    keepsPoints: bytes.length > 16 * points.length,
    estimate,
  }
}

const CASES = {
  'exact points': () => sketch(randomPoints(400, 30)),
  'complete windows': () => sketch(randomPoints(5000, 8), { effort: 'fast' }),
  'sampled windows': () => sketch(randomPoints(40_000, 2000)),
  'exact points on the sphere': () => sketch(randomPoints(400, 2, [179, 60]), { radius: '5km' }),
  'complete windows on the sphere': () =>
    sketch(randomPoints(5000, 0.1, [2, 48]), { radius: '1km' }),
  'sampled windows on the sphere': () =>
    sketch(randomPoints(40_000, 170, [95, -85]), { radius: '5km' }),
  cover: () => cover(randomPoints(400, 30)),

  async 'effort exact'() {
    const points = randomPoints(200, 11)
    const { lower, upper } = (await cover(points)).estimate
    return { closedWithout: lower === upper, ...(await cover(points, { effort: 'exact' })) }
  },

  'bad point': () =>
    cover([[NaN, 0]]).catch((error) => {
      return { isUdcError: error instanceof UdcError, code: error.code, message: error.message }
    }),

  'abort by timer'() {
    function* forever() {
      for (;;) yield [1, 2]
    }
    return cover(forever(), { signal: AbortSignal.timeout(50) }).catch(({ name }) => name)
  },
}

export function runCase(name) {
  return CASES[name]()
}
