// Chooses the coordinates of a Parquet file. The options come first, then the geometry that the file
// declares, and then the same evidence of names and values as in any other table.

import { show } from '../../errors.js'
import { takeNumericColumns } from '../csv/detect/unnamed.js'
import { noSuchColumn } from '../csv/detect/values.js'
import { chooseCoordinates, notInDegrees } from '../detect/choose.js'
import { mostPoints, presentValues, samplePoints } from '../detect/columns.js'
import type { Choice, SampleColumn } from '../detect/columns.js'
import { interpret } from '../detect/interpret.js'
import { embeddedCandidates, findName, halvesOfCell, indexOf } from '../detect/names.js'
import { namedCandidates, namesPoint } from '../detect/names.js'
import { errorAt, type Fault } from '../fault.js'
import type { RandomAccess } from '../format.js'
import { looksProjected } from '../geometry/systems.js'
import { holdsPoints, unsupportedGeometry } from '../geometry/values.js'
import { keptPositions } from '../kept.js'
import type { ParquetLayout } from '../layout.js'
import type { ReadSettings } from '../settings.js'
import { listColumns, readValues, type ParquetColumn } from './columns.js'
import { parquetError } from './errors.js'
import { readFooter, type Footer } from './footer.js'
import { declaredGeometries, fromNativeMultiPoint, type DeclaredGeometry } from './geo.js'

const SAMPLE_ROWS = 128

export function readParquetLayout(file: RandomAccess, settings: ReadSettings): ParquetLayout {
  const footer = readFooter(file, settings.file)
  const columns = listColumns(footer.schema)
  const header = columns.map(({ name }) => name)
  const samples = columns.map((column) => lazySample(file, footer, column, settings))
  const geometries = declaredGeometries(footer, columns)
  const choice = settings.columns
    ? givenChoice(header, samples, geometries, settings)
    : automaticChoice(columns, samples, geometries, settings)
  if ('problem' in choice) throw errorAt(choice, settings.file)

  const kept = keptPositions(header, choice.indices, settings).values()
  const needed = [...choice.indices, ...(choice.companions ?? []), ...kept]
  const leaves = needed.flatMap((index) => columns[index].leaves.map((leaf) => leaf.index))
  return {
    format: 'parquet',
    ...choice,
    columns: choice.indices.map((index) => header[index]),
    dimensions: settings.dimensions,
    decimal: settings.decimal,
    header,
    schema: footer.schema,
    rowGroups: footer.rowGroups.map((group) => ({
      ...group,
      chunks: Object.fromEntries(leaves.map((leaf) => [leaf, group.chunks[leaf]])),
    })),
    dataStart: 0,
    dataLine: 1,
    splittable: true,
  }
}

/** The first rows of a column. They are read only if they are asked for. */
function lazySample(
  file: RandomAccess,
  { rowGroups }: Footer,
  column: ParquetColumn,
  settings: ReadSettings,
): SampleColumn {
  let values: unknown[] | undefined
  const read = (): unknown[] => {
    const sample: unknown[] = []
    for (const group of rowGroups) {
      for (const run of readValues(file, group, column)) {
        for (let i = 0; i < run.length; i++) {
          const value = Number.isNaN(run[i]) ? null : fromNativeMultiPoint(run[i])
          if (sample.push(value) === SAMPLE_ROWS) return sample
        }
      }
    }
    return sample
  }
  return {
    name: column.name,
    get values() {
      try {
        return (values ??= read())
      } catch (error) {
        throw parquetError(error, settings.file, column.name)
      }
    },
  }
}

function givenChoice(
  header: string[],
  samples: SampleColumn[],
  geometries: DeclaredGeometry[],
  settings: ReadSettings,
): Choice | Fault {
  const halves = halvesOfCell(settings.columns)
  if (halves && !header.includes(String(settings.columns![0])))
    settings = { ...settings, ...halves }
  const given = settings.columns!
  const declared = given.length === 1 && geometries.find(({ name }) => name === given[0])
  if (declared) return declaredChoice(declared, header, samples, settings)
  // A struct stands for the coordinates inside it.
  const inStruct = header.map((name) => (name.startsWith(`${given[0]}.`) ? name : ''))
  const sets = given.length === 1 ? namedCandidates(inStruct, settings.dimensions) : []
  if (sets.length === 1) return interpret(sets[0], samples, settings)
  const indices = given.map(
    (column) => findName(header, String(column))[0] ?? indexOf(column, header.length),
  )
  const lost = indices.findIndex((index) => !(index < header.length))
  if (lost >= 0) return noSuchColumn(lost, header, header.length, settings)
  return interpret(indices, samples, settings)
}

function automaticChoice(
  columns: ParquetColumn[],
  samples: SampleColumn[],
  geometries: DeclaredGeometry[],
  settings: ReadSettings,
): Choice | Fault {
  const header = columns.map(({ name }) => name)
  const primary = geometries.find((geometry) => geometry.primary)
  const declared = primary && declaredChoice(primary, header, samples, settings)
  if (declared && !('problem' in declared)) {
    const values = declared.indices.length === 1 ? presentValues(samples[declared.indices[0]]) : []
    if (values.length === 0 || values.some(holdsPoints)) return declared
  }

  // Where names point to the coordinates, the columns that could not compete are never read.
  const isPrimary = ({ path }: ParquetColumn): boolean => path[1].element.name === primary?.name
  const names = columns.map((column) => (isPrimary(column) ? '' : column.name))
  const sets = [...namedCandidates(names, settings.dimensions), ...embeddedCandidates(names)]
  const named = new Set(sets.flat())
  const competes = ({ name, kind }: ParquetColumn, index: number): boolean =>
    named.has(index) ||
    (names[index] !== '' &&
      (kind === 'bytes' || kind === 'nested') &&
      (named.size === 0 || namesPoint(name)))
  const rivals = columns.map((column, index) =>
    competes(column, index) ? samples[index] : { name: names[index], values: [] },
  )
  const choice = chooseCoordinates(rivals, settings)
  if (!choice) return declared ?? numericChoice(columns, samples, settings)
  if ('problem' in choice) return choice
  const chosen = geometries.find(({ name }) => name === header[choice.indices[0]])
  if (chosen) return declaredChoice(chosen, header, samples, settings)
  // The columns that were left out may hold hemispheres.
  return interpret(choice.indices, samples, settings)
}

function declaredChoice(
  { name, encoding, system }: DeclaredGeometry,
  header: string[],
  samples: SampleColumn[],
  settings: ReadSettings,
): Choice | Fault {
  if (!['wkb', 'point', 'multipoint'].includes(encoding)) {
    return { ...unsupportedGeometry(encoding), column: name }
  }
  const axes = [...'xyzm'].slice(0, settings.dimensions)
  const names = encoding === 'point' ? axes.map((axis) => `${name}.${axis}`) : [name]
  const indices = names.map((each) => header.indexOf(each))
  if (indices.includes(-1)) {
    const problem = `the file's metadata describes a geometry, but there is no column ${show(names[indices.indexOf(-1)])}`
    return { code: 'UDC_MALFORMED_INPUT', problem }
  }
  if (system === 'projected' && settings.target?.sphere) {
    return notInDegrees(`the reference system of ${show(name)} says that it holds`, settings)
  }
  const choice = { indices, geographic: system === 'degrees' && settings.dimensions === 2 }
  // Some writers leave out a projected system, which then reads as the default of WGS 84.
  choice.geographic &&= !mostPoints(samplePoints(choice, samples, settings), looksProjected)
  return choice
}

/** The last resort, which is the same as for a table of text. */
function numericChoice(
  columns: ParquetColumn[],
  samples: SampleColumn[],
  settings: ReadSettings,
): Choice | Fault {
  const header = columns.map(({ name }) => name)
  const asText = columns.map(({ name, kind }, index) => ({
    name,
    values: kind === 'numbers' ? samples[index].values.map((n) => String(n ?? '')) : [kind],
  }))
  const reading = { delimiter: ',', rows: [], first: 0, candidates: [] }
  return takeNumericColumns({ ...reading, header, width: header.length }, asText, settings)
}
