// Streams whose optimum is known at any size, in radii. Witnesses lie more than 2 apart on some axis,
// so no disc holds two, and each is inside a disc of points. The smallest cover in L2 and in L∞
// therefore has one disc a witness.

/** Witnesses sit on a jittered grid, close enough for their discs to overlap. */
const PITCH = 2.6
const JITTER = 0.5
/** With the gap of 2.1 between witnesses, this leaves room to round coordinates and to project them. */
const FILL = 0.99
const BATCH = 65_536

/** Mulberry32. */
export function randomFrom(seed) {
  return () => {
    seed = (seed + 0x6d2b79f5) | 0
    let t = Math.imul(seed ^ (seed >>> 15), seed | 1)
    t ^= t + Math.imul(t ^ (t >>> 7), t | 61)
    return ((t ^ (t >>> 14)) >>> 0) / 2 ** 32
  }
}

/**
 * `sites` yields distinct places on the grid, without end. `pick` maps a uniform number to the share
 * of the way through the discs at which a point falls; without it the points come disc by disc.
 */
const SHAPES = {
  even: { sites: (discs) => square(0, 0, Math.ceil(Math.sqrt(discs))), pick: (u) => u },
  skewed: { sites: patchy, pick: (u) => u ** 4 },
  towns: { sites: townsAndFarms, pick: (u) => u * IN_TOWNS },
  track: { sites: walk },
}

function* square(left, bottom, width, count = Infinity) {
  for (let i = 0; i < count; i++) yield [left + (i % width), bottom + Math.floor(i / width)]
}

/** Patches of 32 by 32 sites: a few nearly full, most nearly empty, a fifth full on average. */
function* patchy(discs, random) {
  for (const [column, row] of square(0, 0, Math.ceil(Math.sqrt((5 * discs) / 1024)))) {
    const density = random() ** 4
    for (const site of square(32 * column, 32 * row, 32, 1024)) if (random() < density) yield site
  }
}

const TOWNS = 3
const IN_TOWNS = 0.25

/** A quarter of the optimum in a few towns that a sample can miss, and lone points 80 radii apart. */
function* townsAndFarms(discs, random) {
  const each = Math.ceil((IN_TOWNS * discs) / TOWNS)
  const width = Math.ceil(Math.sqrt(each))
  for (let town = 0; town < TOWNS; town++) yield* square(-2 * width, 3 * width * town, width, each)
  for (const farm of square(0, 0, Math.ceil(Math.sqrt(discs)))) {
    yield farm.map((index) => 32 * index + Math.floor(16 * random()))
  }
}

/** Sweeps north and south as it drifts east, as a survey does. */
function* walk(discs, random) {
  for (let x = 0, y = 0, heading = 1; ; x++) {
    if (random() < 0.2) heading = -heading
    for (; random() < 0.95; y += heading) yield [x, y]
    yield [x, y]
  }
}

/**
 * A stream of `points` points whose smallest cover has exactly `discs` discs of radius 1. `batches()`
 * gives the same points each time. In one dimension the discs lie in the same order along a line.
 */
export function plant({ shape, discs, points, seed = 1, dimensions = 2 }) {
  if (points < discs) throw new RangeError(`${points} points cannot need ${discs} discs`)
  const { sites, pick } = SHAPES[shape]
  const random = randomFrom(seed)
  const places = sites(discs, random)
  const { witnesses, centres } = layOut(dimensions === 1 ? inLine(places) : places, discs, random)

  function* batches() {
    const random = randomFrom(~seed)
    for (let done = 0, shown = 0; done < points; done += BATCH) {
      const count = Math.min(BATCH, points - done)
      const coords = new Float64Array(2 * count)
      for (let i = 0; i < count; i++) {
        const isWitness = (done + i) * discs >= shown * points
        const disc = isWitness ? shown++ : pick ? Math.floor(pick(random()) * discs) : shown - 1
        if (!isWitness) scatter(coords, i, random)
        const from = isWitness ? witnesses : centres
        coords[2 * i] += from[2 * disc]
        coords[2 * i + 1] += from[2 * disc + 1]
      }
      yield {
        coords: dimensions === 1 ? coords.filter((_, at) => at % 2 === 0) : coords,
        dimensions,
      }
    }
  }
  return { optimum: discs, batches }
}

/** Keeps each site's distance along its row from the one before. */
function* inLine(sites) {
  let [along, last] = [0, 0]
  for (const [x] of sites) {
    along += Math.max(1, x - last)
    last = x
    yield [along, 0]
  }
}

function layOut(sites, discs, random) {
  const witnesses = new Float64Array(2 * discs)
  const centres = new Float64Array(2 * discs)
  const origin = [100 * random(), 100 * random()]
  for (let disc = 0; disc < discs; disc++) {
    const site = sites.next().value
    scatter(centres, disc, random)
    for (let axis = 0; axis < 2; axis++) {
      witnesses[2 * disc + axis] = origin[axis] + PITCH * site[axis] + JITTER * random()
      centres[2 * disc + axis] += witnesses[2 * disc + axis]
    }
  }
  return { witnesses, centres }
}

/** Sets point `i` to a uniform place in the disc about the origin. */
function scatter(coords, i, random) {
  let x, y
  do {
    x = 2 * random() - 1
    y = 2 * random() - 1
  } while (x * x + y * y > 1)
  coords[2 * i] = FILL * x
  coords[2 * i + 1] = FILL * y
}
