// Chooses the coordinates among the columns of a table or the fields of a record. It lists every set
// of columns that could hold them, drops the sets that the radius rules out, and takes the one with
// the best kind of evidence. If several are equally good and hold different points, it refuses.

import { chooseColumns, list, severalCandidates, type Fault } from '../fault.js'
import { fitsDegrees } from '../geometry/systems.js'
import { geometryKind, holdsPoints, isPair, isPlainGeometry } from '../geometry/values.js'
import { readAngle } from '../numbers/angles.js'
import { isNumber } from '../numbers/parse-number.js'
import type { ReadSettings } from '../settings.js'
import { mostPoints, presentValues, samplePoints } from './columns.js'
import type { Choice, SampleColumn } from './columns.js'
import { hasFineFractions, interpret, isClearAngle } from './interpret.js'
import { namesProjectedSystem, wantsPlane } from './interpret.js'
import { embeddedCandidates, namedCandidates, namesGrid, namesPoint } from './names.js'

/** The kinds of evidence, from the best to the worst. */
const EVIDENCE = [
  /** Numbers under the names of coordinates, WKT points and GeoJSON points. */
  'plain',
  /** Angles such as `48°8'N`, or few numbers among other text. */
  'angles',
  /** Names that contain a coordinate's word, such as `reclat`. */
  'embedded',
  /** Points in a cell as WKB or JSON. */
  'encoded',
  /** Two numbers in one cell. */
  'pair',
  /** Lines or polygons, or text under the names of coordinates. It is chosen so as to be refused. */
  'unreadable',
] as const

/** Coordinates that differ by less than this are the same, but rounded in different ways. */
const ROUNDING = 1e-3

interface Candidate {
  choice: Choice
  evidence: (typeof EVIDENCE)[number]
}

/** The coordinates that names or values point to, or `undefined` if nothing points to any. */
export function chooseCoordinates(
  columns: readonly SampleColumn[],
  settings: ReadSettings,
): Choice | Fault | undefined {
  const all = listCandidates(columns, settings)
  if (all.length === 0) return undefined
  const sphere = settings.target?.sphere ?? false
  const notDegrees = (candidate: Candidate): boolean =>
    sphere && isNotDegrees(candidate.choice, columns, settings)
  const usable = all.filter((each) => each.evidence !== 'unreadable' && !notDegrees(each))
  const best = withBestEvidence(usable.length > 0 ? usable : all)
  let choices = best.map(({ choice }) => choice)
  choices = choices.filter((a) => !choices.some((b) => isCopyOf(a, b, columns, settings)))
  if (wantsPlane(settings)) choices = preferring(choices, ({ geographic }) => !geographic)
  if (sphere && choices.some(({ geographic }) => geographic)) {
    choices = choices.filter(({ geographic, indices }) => geographic || indices.length === 1)
  }
  const [choice] = choices
  if (best[0].evidence === 'unreadable') return { ...choice, provisional: true }

  // The ranges of a few rows are too little to tell apart columns that have the same name.
  const label = ({ indices }: Choice): string => list(indices.map((i) => columns[i].name))
  const namesakes = all.map((each) => each.choice).filter((each) => label(each) === label(choice))
  if (choices.length > 1 || namesakes.length > 1) {
    const sets = (choices.length > 1 ? choices : namesakes).map(({ indices }) => indices)
    return inDoubt(sets, columns, settings)
  }
  if (sphere && isDeclaredProjected(choice, columns)) return projected(choice, columns, settings)
  const contested = best.length > 1 || all.some(notDegrees)
  return { ...choice, provisional: choice.provisional || contested || best[0].evidence !== 'plain' }
}

/** The fault for several sets of columns. It lists them by index if their names repeat. */
export function inDoubt(
  sets: number[][],
  columns: readonly SampleColumn[],
  { dimensions }: ReadSettings,
): Fault {
  const named = sets.map((set) => set.map((index) => columns[index].name))
  if (new Set(named.map(list)).size === sets.length) return severalCandidates(named, dimensions)
  const fault = severalCandidates(sets, dimensions)
  const repeated = `the header repeats ${list(named[0])}, so columns go by index from 0`
  return { ...fault, problem: `${repeated}: ${fault.problem}` }
}

/** The fault for coordinates that are known to be projected, where the radius has a unit. */
export function notInDegrees(subject: string, { target }: ReadSettings): Fault {
  const problem =
    `${subject} projected coordinates, not degrees, but the radius has a unit. Give a bare ` +
    `radius in the unit of the coordinates, such as radius ${target!.radius} if they are metres`
  return { code: 'UDC_AMBIGUOUS_INPUT', problem, option: 'radius' }
}

function projected(
  choice: Choice,
  columns: readonly SampleColumn[],
  settings: ReadSettings,
): Fault {
  const names = choice.indices.map((index) => columns[index].name)
  const fault = notInDegrees(`${list(names)} ${names.length > 1 ? 'hold' : 'holds'}`, settings)
  const otherwise = names.length > 1 ? `. If they are degrees after all, ${chooseColumns(2)}` : ''
  return { ...fault, problem: fault.problem + otherwise, value: [names] }
}

function listCandidates(columns: readonly SampleColumn[], settings: ReadSettings): Candidate[] {
  const { dimensions } = settings
  const names = columns.map(({ name }) => String(name))
  const candidates: Candidate[] = []
  const add = (indices: number[], evidence: Candidate['evidence'] | undefined): void => {
    if (evidence) candidates.push({ choice: interpret(indices, columns, settings), evidence })
  }
  const named = namedCandidates(names, dimensions)
  for (const set of named) add(set, evidenceOfNamed(set.map((index) => columns[index])))
  if (dimensions > 1) columns.forEach((column, i) => add([i], evidenceOfWhole(column, dimensions)))
  if (dimensions === 2) {
    const isNew = (set: number[]): boolean => !named.some(([first]) => first === set[0])
    for (const set of embeddedCandidates(names).filter(isNew)) {
      if (evidenceOfNamed(set.map((i) => columns[i])) !== 'unreadable') add(set, 'embedded')
    }
    const [lon, lat] = [0, 1].map((axis) => columnsOfAngles(columns, axis))
    if (lon.length === 1 && lat.length === 1 && isNew(lon)) add([...lon, ...lat], 'angles')
  }
  // The minutes and the hemispheres of a point have matching names too, but are not a second point.
  const companions = new Set(candidates.flatMap(({ choice }) => choice.companions ?? []))
  return candidates.filter(({ choice }) => !choice.indices.some((index) => companions.has(index)))
}

function evidenceOfNamed(columns: SampleColumn[]): Candidate['evidence'] {
  const values = columns.flatMap(presentValues)
  const numeric = (value: unknown): boolean => typeof value !== 'string' || isNumber(value)
  if (2 * values.filter(numeric).length >= values.length) return 'plain'
  return values.some((value) => numeric(value) || readAngle(String(value)))
    ? 'angles'
    : 'unreadable'
}

function evidenceOfWhole(
  column: SampleColumn,
  dimensions: number,
): Candidate['evidence'] | undefined {
  const values = presentValues(column)
  const point = values.find(holdsPoints)
  if (point) return isPlainGeometry(point) ? 'plain' : 'encoded'
  if (values.some(geometryKind)) return 'unreadable'
  const pairs = dimensions === 2 ? values.filter(isPair) : []
  if (2 * pairs.length <= values.length) return undefined
  // Two numbers in a cell may also be a size or a range, so something else must suggest a place.
  const fine = pairs.some((pair) => typeof pair === 'string' && hasFineFractions(pair))
  return fine || namesPoint(String(column.name)) ? 'pair' : undefined
}

/** The columns whose values are mostly angles with a hemisphere of this axis. */
function columnsOfAngles(columns: readonly SampleColumn[], axis: number): number[] {
  return columns.flatMap((column, index) => {
    const values = presentValues(column)
    const angles = values.filter(
      (each) => isClearAngle(each) && readAngle(`${each}`)!.axis === axis,
    )
    return 2 * angles.length > values.length ? [index] : []
  })
}

function withBestEvidence(candidates: Candidate[]): Candidate[] {
  const best = EVIDENCE.find((kind) => candidates.some(({ evidence }) => evidence === kind))
  return candidates.filter(({ evidence }) => evidence === best)
}

/** Those that pass a test or, if none does, all. */
function preferring(choices: Choice[], test: (choice: Choice) => boolean): Choice[] {
  return choices.some(test) ? choices.filter(test) : choices
}

function isDeclaredProjected({ indices }: Choice, columns: readonly SampleColumn[]): boolean {
  if (indices.length === 1) return namesProjectedSystem(columns[indices[0]])
  return indices.every((index) => namesGrid(String(columns[index].name)))
}

function isNotDegrees(
  choice: Choice,
  columns: readonly SampleColumn[],
  settings: ReadSettings,
): boolean {
  if (choice.geographic) return false
  if (isDeclaredProjected(choice, columns)) return true
  return mostPoints(samplePoints(choice, columns, settings), (x, y) => !fitsDegrees(x, y))
}

/**
 * Whether `copy` repeats the points of `original` in a form that says less, as a geometry column
 * often repeats `lon, lat`. Two sets of the same form never do: a trip may end where it started.
 */
function isCopyOf(
  copy: Choice,
  original: Choice,
  columns: readonly SampleColumn[],
  settings: ReadSettings,
): boolean {
  const standing = ({ geographic, indices }: Choice): number => 2 * +geographic + indices.length
  if (standing(copy) >= standing(original)) return false
  const [a, b] = [copy, original].map((choice) => samplePoints(choice, columns, settings))
  // The copy must not have a point in a row where the original has none.
  const same = (point: number[] | undefined, row: number): boolean =>
    !point || point.every((value, axis) => Math.abs(value - (b[row]?.[axis] ?? NaN)) < ROUNDING)
  return a.some(Boolean) && a.every(same)
}
