// Recognises coordinates by the names of columns and fields. A name is split into words, one of
// which gives its role, such as latitude. The other words are its stem, and names with the same
// stem belong together: `pickup_lat` goes with `pickup_lon`, and not with `dropoff_lon`.

import type { Column } from '../settings.js'

interface Role {
  /** Only columns of one family make a point together. */
  family: 'degrees' | 'grid' | 'axes'
  axis: number
}

/** The words for each family and axis, in lower case and without accents, as `wordsOf` gives them. */
const VOCABULARY: [Role['family'], number, string][] = [
  [
    'degrees',
    0,
    'lon lng long longitude longitudes longtitude longitud longitudine lange laenge langengrad ' +
      'laengengrad lengtegraad langdegrad lengdegrad længdegrad longitudi pituusaste długosc ' +
      'dlugosc delka hosszusag boylam bujur долгота довгота 経度 经度 經度 경도',
  ],
  [
    'degrees',
    1,
    'lat latitude latitudes lattitude latitud latitudine breite breitengrad breedtegraad ' +
      'breddegrad breddgrad latitudi leveysaste szerokosc sirka szelesseg enlem lintang широта ' +
      '緯度 纬度 위도',
  ],
  ['grid', 0, 'easting eastings east rechtswert ostwert'],
  ['grid', 1, 'northing northings north hochwert nordwert'],
  ['axes', 0, 'x xcoord xcoordinate xpos coordx posx'],
  ['axes', 1, 'y ycoord ycoordinate ypos coordy posy'],
  ['axes', 2, 'z zcoord zcoordinate zpos coordz posz'],
]

const ROLES = new Map(
  VOCABULARY.flatMap(([family, axis, words]) =>
    words.split(' ').map((word): [string, Role] => [word.normalize('NFKD'), { family, axis }]),
  ),
)

/** Words that differ between the two names of a pair, as in `lon (°E)` and `lat (°N)`. */
const DIRECTIONS = new Set('e n w s o south west oeste ouest sur sul sud norte nord'.split(' '))
/** Words that one name of a pair may have and the other lack. */
const UNITS = /\b(?:deg|degrees?|dd|dec|decimal|wgs|84|m|coord|coordinate|in|of|the)\b/g
/** If a name has words of several families, as `x_lon` has, the first family here wins. */
const FAMILIES = ['degrees', 'grid', 'axes']

/** Splits a name such as `decimalLatitude`, `GPSLat2` or `stop_lat` into words. */
export function wordsOf(name: string): string[] {
  // Unicode classes are slow to compile, and most headers do not need them.
  const ascii = !/[^ -~]/.test(name)
  const plain = ascii ? name : name.normalize('NFKD').replace(/[\u0300-\u036f]/g, '')
  const spaced = plain.replace(/([a-z])(?=[A-Z])|([A-Z])(?=[A-Z][a-z]{2})/g, '$1$2 ').toLowerCase()
  if (ascii) return spaced.replace(/l(?:at|ong)itude/, ' $&').match(/[a-z]+|\d+/g) ?? []
  // Chinese and Japanese put no space between words.
  return (
    spaced
      .replace(/[経经經緯纬]度|[a-z]+(?=\p{Lo})|\p{Lo}(?=[a-z])/gu, ' $& ')
      .match(/\p{L}+|\d+/gu) ?? []
  )
}

/** What a name says of its column. Names that belong together have the same `stem`. */
export function roleOf(name: string): (Role & { stem: string }) | undefined {
  if (name.length > 200) return undefined
  const words = wordsOf(name)
  const roles = words.flatMap((word) => ROLES.get(word) ?? [])
  const family = FAMILIES.find((wanted) => roles.some((role) => role.family === wanted))
  const [role, ...others] = roles.filter((each) => each.family === family)
  if (!role || others.some(({ axis }) => axis !== role.axis)) return undefined
  const stem = words.filter((word) => !ROLES.has(word) && !DIRECTIONS.has(word)).join(' ')
  return { ...role, stem }
}

/** Every set of columns whose names make a point, as indices in the order x, y, z. */
export function namedCandidates(names: readonly string[], dimensions: number): number[][] {
  if (dimensions > 3) return []
  const named = names.flatMap((name, index) => {
    const role = roleOf(name)
    return role ? [{ ...role, index }] : []
  })
  const sets = matchStems(named, dimensions)
  if (sets.length > 0) return sets
  // Failing that, stems are compared without their units, and with their letters in any order.
  const bare = named.map((role) => ({
    ...role,
    stem: [...role.stem.replace(UNITS, '').replaceAll(' ', '')].sort().join(''),
  }))
  return matchStems(bare, dimensions)
}

function matchStems(
  named: (Role & { stem: string; index: number })[],
  dimensions: number,
): number[][] {
  let sets = named.filter(({ axis }) => axis === 0).map((first) => [first])
  for (let axis = 1; axis < dimensions; axis++) {
    // Repeated names would multiply the sets without bound, and an error lists only a few of them.
    sets = sets
      .slice(0, 100)
      .flatMap((set) =>
        named
          .filter((c) => c.axis === axis && c.family === set[0].family && c.stem === set[0].stem)
          .map((column) => [...set, column]),
      )
  }
  return sets.map((set) => set.map(({ index }) => index))
}

/** A coordinate's word inside a longer word, for x and for y. It may be cut short, as in shapefiles. */
const EMBEDDED = [/lon(?:g(?:i(?:t(?:u(?:de?)?)?)?)?)?|lng/g, /lat(?:i(?:t(?:u(?:de?)?)?)?)?/g]

/**
 * The pairs of columns whose names are equal but for a longitude in one and a latitude in the other,
 * such as `INTPTLONG` and `INTPTLAT`. Alone, `population` holds a "lat" too, but it has no partner.
 */
export function embeddedCandidates(names: readonly string[]): number[][] {
  if (names.length < 2) return []
  const [lons, lats] = EMBEDDED.map((word) =>
    names.flatMap((name, index) => {
      const plain = name.length > 200 ? '' : name.toLowerCase().replace(/[\s_.-]/g, '')
      return [...plain.matchAll(word)].map(({ 0: found, index: at }) => ({
        index,
        rest: `${plain.slice(0, at)}*${plain.slice(at + found.length)}`,
      }))
    }),
  )
  return lons
    .slice(0, 100)
    .flatMap((lon) =>
      lats.filter(({ rest }) => rest === lon.rest).map((lat) => [lon.index, lat.index]),
    )
    .slice(0, 100)
}

/** Whether these names, in this order, say longitude and latitude. */
export function saysDegrees(columns: readonly Column[]): boolean {
  if (columns.length !== 2) return false
  const names = columns.map(String)
  const roles = names.map(roleOf)
  if (roles.every((role, axis) => role?.family === 'degrees' && role.axis === axis)) return true
  return embeddedCandidates(names).some(([lon]) => lon === 0)
}

/** Whether a name is that of a projected coordinate. `east` and `north` may be degrees too. */
export function namesGrid(name: string): boolean {
  if (wordsOf(name).includes('utm')) return true
  return roleOf(name)?.family === 'grid' && /(?:east|north)ing|wert/i.test(name)
}

export function namesRowNumber(name: string): boolean {
  return /^(?:#|id|fid|objectid|index|no|nr|row)\.?$|[ _]id$/i.test(name)
}

/** Whether a name suggests a place on Earth. */
export function namesGeography(name: string): boolean {
  return /geo|gps|wgs|locat|locali[sz]|ubicaci|standort/i.test(name) || firstAxisIn(name) === 1
}

/** Whether a name suggests a column of whole points. */
export function namesPoint(name: string): boolean {
  const word = /^(?:points?|pos|position|loc|coords?|cent(?:er|re|roid)|wkt|wkb)$|^(?:co|ko)o?r[dn]/
  return (
    namesGeography(name) ||
    firstAxisIn(name) !== undefined ||
    wordsOf(name).some((each) => word.test(each))
  )
}

/** The axis that comes first in a name that has both, such as `LatLng`, `lon/lat` or `xy`. */
export function firstAxisIn(name: string): number | undefined {
  if (name.length > 200) return undefined
  const letters = name.toLowerCase().replace(/[^a-z]/g, '')
  // The portals that write `geo_point_2d` put the latitude first.
  if (/lat(?:itude)?(?:and)?(?:lon|lng)|geopointd/.test(letters)) return 1
  if (/(?:lon|lng|long|longitude)(?:and)?lat/.test(letters)) return 0
  const words = wordsOf(name).flatMap((word) => (/^(?:xy|yx)$/.test(word) ? [...word] : word))
  const axes = words.flatMap((word) => ROLES.get(word)?.axis ?? []).filter((axis) => axis < 2)
  return axes.includes(0) && axes.includes(1) ? axes[0] : undefined
}

/**
 * The axis of the first of two names that hint at it. They may end in the two coordinates, as
 * `nlat, elon` do, or differ in one letter, as `N, E` and `ycor, xcor` do.
 */
export function firstAxisByHint(first: string, second: string): number | undefined {
  const [a, b] = [first.toLowerCase(), second.toLowerCase()]
  const endings = [/(?:lon|lng|long|longitude)$/, /lat(?:itude)?$/]
  const axis = endings.findIndex((ending, i) => ending.test(a) && endings[1 - i].test(b))
  if (axis >= 0) return axis
  const differences = [...a].flatMap((letter, at) => (letter === b[at] ? [] : [at]))
  if (a.length !== b.length || differences.length !== 1) return undefined
  const letters = a[differences[0]] + b[differences[0]]
  return /xy|en/.test(letters) ? 0 : /yx|ne/.test(letters) ? 1 : undefined
}

/**
 * Reads options such as `x: 'place.1', y: 'place.0'`, which name the two halves of a pair in one
 * cell. It gives that column, and whether y is the first half.
 */
export function halvesOfCell(
  columns: readonly Column[] | undefined,
): { columns: [string]; yFirst: boolean } | undefined {
  if (columns?.length !== 2) return undefined
  const [x, y] = columns.map((column) => /^(.+)\.([01])$/s.exec(String(column)))
  return x && y && x[1] === y[1] ? { columns: [x[1]], yFirst: y[2] === '0' } : undefined
}

/** The index that a column stands for, if it is one. Flags give indices as text. */
export function indexOf(column: Column, width: number): number | undefined {
  if (typeof column === 'number') return column
  return /^\d+$/.test(column) && Number(column) < width ? Number(column) : undefined
}

/** The positions of a name: its exact matches or, failing those, its matches in any case. */
export function findName(names: readonly string[], wanted: string): number[] {
  const fold = (name: string): string => name.trim().normalize().toLowerCase()
  const exact = names.flatMap((name, index) => (name === wanted ? [index] : []))
  if (exact.length > 0) return exact
  return names.flatMap((name, index) => (fold(name) === fold(wanted) ? [index] : []))
}
