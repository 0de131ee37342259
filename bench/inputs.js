// The inputs of the benchmark. `known` is what is known of the optimum: [least, most].
import { plant, randomFrom } from './planted.js'
import { FIXES_PER_VEHICLE, MIDDLE, tracks } from './tracks.js'

/** In metres. H3's cells of resolution 9 just fit in such a disc around ORIGIN. */
export const RADIUS = 220
export const EARTH = 6_371_008.8
export const ORIGIN = { lon: -98, lat: 39 }
const RADIANS = Math.PI / 180

/** Text that varies. It changes every `hold` rows, and repeats after `period` changes. */
const varying = (textOf, { hold = 1, period = 2 ** 17 } = {}) => ({ textOf, hold, period })

const isoTime = (seconds) => new Date(1.7e12 + 1e3 * seconds).toISOString()

/** `pieces` has the texts before, between and after the coordinates of a row. */
const FORMS = {
  csv: { header: 'x,y\n', decimals: 3, pieces: [[], [','], ['\n']] },
  lonlat: { header: 'lon,lat\n', decimals: 6, pieces: [[], [','], ['\n']] },
  gps: {
    header: 'id,time,lon,lat\n',
    decimals: 6,
    pieces: [
      [
        varying((vehicle) => `${vehicle},`, { hold: FIXES_PER_VEHICLE }),
        varying((fix) => `${isoTime(10 * fix).slice(0, 19)}Z,`, { period: FIXES_PER_VEHICLE }),
      ],
      [','],
      ['\n'],
    ],
  },
  ndjson: {
    header: '',
    decimals: 3,
    pieces: [[varying((i) => `{"id":${i},"x":`)], [',"y":'], ['}\n']],
  },
  wide: {
    header: 'id,time,name,x,y,speed,note\n',
    decimals: 3,
    pieces: [
      [varying((i) => `${i},${isoTime(i)},"Depot ${i % 97}, gate ${i % 7}",`)],
      [','],
      [
        varying(
          (i) =>
            `,${(i % 900) / 10},${['on time', '"late, ""again"""', '', '"held, no dock"'][i % 4]}\n`,
        ),
      ],
    ],
  },
}

/** Whether files of this form have longitudes and latitudes. */
export const isGeographic = (form) => FORMS[form].header.includes('lon')

/** An input made of batches in radii, which are written in metres. */
function input(form, make, project = inMetres) {
  return {
    form,
    ...FORMS[form],
    radius: isGeographic(form) ? `${RADIUS}m` : RADIUS,
    *batches(rows) {
      for (const { coords } of make.batches(rows)) yield project(coords, rows)
    },
    known: make.known,
  }
}

function planted(shape, pointsPerDisc) {
  const discs = (rows) => Math.ceil(rows / pointsPerDisc)
  return {
    batches: (rows) => plant({ shape, discs: discs(rows), points: rows }).batches(),
    known: (rows) => [discs(rows), discs(rows)],
  }
}

/** `place(i, rows, random)` gives a point. */
function computed(place, known) {
  function* batches(rows) {
    const random = randomFrom(1)
    for (let done = 0; done < rows; done += 65_536) {
      const coords = new Float64Array(2 * Math.min(65_536, rows - done))
      for (let i = 0; 2 * i < coords.length; i++) coords.set(place(done + i, rows, random), 2 * i)
      yield { coords }
    }
  }
  return { batches, known }
}

function inMetres(coords) {
  for (let at = 0; at < coords.length; at++) coords[at] *= RADIUS
  return coords
}

/**
 * The inverse stereographic projection. It only shrinks, and within 2,500 km by under 4%, which the
 * gap between witnesses allows.
 */
function onEarth(coords, rows) {
  const middle = 0.4 * Math.sqrt(rows)
  const scale = RADIUS / (2 * EARTH)
  const [sin, cos] = [Math.sin(ORIGIN.lat * RADIANS), Math.cos(ORIGIN.lat * RADIANS)]
  for (let at = 0; at < coords.length; at += 2) {
    const x = (coords[at] - middle) * scale
    const y = (coords[at + 1] - middle) * scale
    const square = x * x + y * y
    if (square > 0.04) throw new RangeError('too many rows to plant on the sphere')
    const up = 1 - square
    coords[at] = ORIGIN.lon + Math.atan2(2 * x, up * cos - 2 * y * sin) / RADIANS
    coords[at + 1] = Math.asin((up * sin + 2 * y * cos) / (1 + square)) / RADIANS
  }
  return coords
}

/** Tracks have no planted optimum to keep, so any projection will do. */
function inDegrees(coords) {
  const scale = RADIUS / EARTH / RADIANS
  for (let at = 0; at < coords.length; at += 2) {
    coords[at] = ORIGIN.lon + ((coords[at] - MIDDLE.x) * scale) / Math.cos(ORIGIN.lat * RADIANS)
    coords[at + 1] = ORIGIN.lat + (coords[at + 1] - MIDDLE.y) * scale
  }
  return coords
}

const even = planted('even', 10)

/** A disc holds this many neighbours on the line and on the circle. */
const RUN = 201
const runs = (rows) => [Math.ceil(rows / RUN), Math.ceil(rows / RUN)]

const uniform = computed((i, rows, random) => {
  const side = Math.sqrt((Math.PI * rows) / 300)
  return [side * random(), side * random()]
})

const circle = computed((i, rows) => {
  const angle = (2 * Math.PI) / rows
  const radius = 1 / Math.sin(((RUN - 0.5) * angle) / 2)
  return [radius * Math.cos(i * angle), radius * Math.sin(i * angle)]
}, runs)

/** A disc holds at most five points of the grid, and crosses of five tile the plane. */
const grid = computed(
  (i, rows) => [i % sideOf(rows), Math.floor(i / sideOf(rows))],
  (rows) => [Math.ceil(rows / 5), Math.floor((sideOf(rows) + 2) ** 2 / 5)],
)
const sideOf = (rows) => Math.ceil(Math.sqrt(rows))

export const INPUTS = {
  even: input('csv', even),
  skewed: input('csv', planted('skewed', 50)),
  crowded: input('csv', planted('even', 2500)),
  track: input('csv', planted('track', 50)),
  fleet: input('csv', { batches: tracks }),
  gps: input('gps', { batches: tracks }, inDegrees),
  lonlat: input('lonlat', even, onEarth),
  wide: input('wide', even),
  ndjson: input('ndjson', even),
  uniform: input('csv', uniform),
  copies: input(
    'csv',
    computed(
      () => [12.5, 34.25],
      () => [1, 1],
    ),
  ),
  line: input(
    'csv',
    computed((i) => [0.008 * i, 0.006 * i], runs),
  ),
  circle: input('csv', circle),
  grid: input('csv', grid),
}
