// GPS fixes of a fleet, in radii and in order of time. Each vehicle has a home and a few places that
// it keeps going back to, in one of many cities of unequal size. Now and then it goes somewhere new,
// or to another city. Vehicles follow streets, so their tracks overlap, and each fix has some noise.
import { randomFrom } from './planted.js'

const CITIES = 40
const COUNTRY_SIDE = 12_000
const LARGEST_CITY_RADIUS = 260
/** The distance between two parallel streets. */
const BLOCK = 5
const NOISE = 0.12
export const FIXES_PER_VEHICLE = 20_000
const BATCH = 65_536
/** The streets are turned by this slope, so that they line up with no axis. */
const TURN = 0.3

export const MIDDLE = { x: ((1 + TURN) * COUNTRY_SIDE) / 2, y: ((1 - TURN) * COUNTRY_SIDE) / 2 }

export function* tracks(rows, seed = 1) {
  const source = fixes(randomFrom(seed))
  for (let done = 0; done < rows; done += BATCH) {
    const coords = new Float64Array(2 * Math.min(BATCH, rows - done))
    for (let at = 0; at < coords.length; at += 2) coords.set(source.next().value, at)
    yield { coords }
  }
}

function* fixes(random) {
  const normal = () => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random())
  const cities = Array.from({ length: CITIES }, (_, rank) => ({
    x: COUNTRY_SIDE * random(),
    y: COUNTRY_SIDE * random(),
    radius: LARGEST_CITY_RADIUS / Math.sqrt(rank + 1),
  }))
  const someCity = () => cities[Math.floor(CITIES * random() ** 4)]
  const onStreet = (value) => BLOCK * Math.round(value / BLOCK)
  const placeIn = ({ x, y, radius }) => {
    const spread = 0.5 * radius * random()
    return [onStreet(x + spread * normal()), onStreet(y + spread * normal())]
  }
  // The sines bend the streets.
  const fixAt = (x, y) => [
    x + TURN * y + 9 * Math.sin(y / 31) + NOISE * normal(),
    y - TURN * x + 9 * Math.sin(x / 37) + NOISE * normal(),
  ]

  for (;;) {
    const city = someCity()
    const places = Array.from({ length: 6 }, () => placeIn(city))
    let [x, y] = places[0]
    for (let left = FIXES_PER_VEHICLE; left > 0;) {
      const choice = random()
      const goal =
        choice < 0.85
          ? places[Math.floor(places.length * random() ** 2)]
          : placeIn(choice < 0.998 ? city : someCity())
      const step = 0.2 + 0.6 * random()
      for (; x !== goal[0] || y !== goal[1]; left--) {
        if (x !== goal[0]) x = towards(x, goal[0], step)
        else y = towards(y, goal[1], step)
        yield fixAt(x, y)
      }
      for (let parked = 60 * random(); parked > 0; parked--, left--) yield fixAt(x, y)
    }
  }
}

function towards(from, to, step) {
  return Math.abs(to - from) <= step ? to : from + step * Math.sign(to - from)
}
