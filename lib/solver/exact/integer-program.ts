/** Set cover, set packing and other 0-1 integer programs, solved by HiGHS (https://highs.dev). */

import type { Highs } from 'highs'
import type { Csr } from '../../collections/csr.js'
import { IntList, where } from '../../collections/lists.js'
import { UdcError } from '../../errors.js'
import type { NeighbourIndex } from '../spatial/neighbour-index.js'
import { EXACT_LIMITS } from '../tuning.js'

export interface IntegerSolution {
  /** A proved bound: no cover has fewer columns than this, or no packing has more. */
  bound: number
  /**
   * The columns of the best solution found. The caller must check them before it relies on them.
   */
  chosen: number[]
}

let loading: Promise<Highs> | undefined

async function loadHighs(): Promise<Highs> {
  try {
    const module = await import('highs')
    return await (module.default as unknown as typeof module.default.default)()
  } catch (cause) {
    loading = undefined
    const message =
      `effort 'exact' needs WebAssembly and the package highs, which did not load (${cause}). ` +
      "Install highs with its highs.wasm where the program may read it, or use effort 'best'"
    throw new UdcError('UDC_INVALID_OPTION', message, { option: 'effort', value: 'exact', cause })
  }
}

/** A program whose variables all lie from 0 to 1. */
export interface Program {
  /** For each variable, the rows in which it has a coefficient. Those follow in the same order. */
  columns: Csr
  coefficients: Float64Array
  costs: Float64Array
  /** So many of the first variables must be integers. */
  integers: number
  rowLower: Float64Array
  rowUpper: Float64Array
  /** Only solutions that cost less than this are of interest. */
  cutoff?: number
  nodes?: number
}

/**
 * Returns a proved lower bound on the cost, which is Infinity if no solution is under the cutoff, and
 * the best solution found. HiGHS is loaded on first use, and blocks the thread while it solves. It
 * stops after a number of nodes, not a time, so that results repeat.
 */
export async function minimise(
  program: Program,
): Promise<{ bound: number; values: ArrayLike<number> }> {
  const { columns, costs, rowLower, cutoff = Infinity, nodes = EXACT_LIMITS.nodes } = program
  const highs = await (loading ??= loadHighs())
  const { integer, continuous } = highs.constants.variableType
  const [numCols, numRows] = [costs.length, rowLower.length]
  const model = highs.createModel({
    numCols,
    numRows,
    colCost: costs,
    colLower: new Float64Array(numCols),
    colUpper: new Float64Array(numCols).fill(1),
    rowLower,
    rowUpper: program.rowUpper.map((limit) => Math.min(limit, highs.infinity)),
    matrix: {
      format: 'csc',
      numRows,
      numCols,
      starts: columns.first,
      indices: columns.members,
      values: program.coefficients,
    },
    integrality: new Int32Array(numCols).fill(integer).fill(continuous, program.integers),
  })
  try {
    model.options.set({ output_flag: false, mip_rel_gap: 0, mip_max_nodes: nodes })
    // Few cuts and no strong branching: on real covers they cost more time than the nodes they save.
    model.options.set({ mip_pool_soft_limit: 1, mip_pscost_minreliable: 0 })
    if (cutoff < Infinity) model.options.set({ objective_bound: cutoff })
    const { modelStatus } = model.run()
    if (modelStatus === highs.constants.modelStatus.infeasible && cutoff < Infinity)
      return { bound: Infinity, values: [] }
    const proved = Number(model.info.get('mip_dual_bound'))
    return {
      bound: Number.isFinite(proved) ? proved : -Infinity,
      values: model.getSolution().colValue,
    }
  } finally {
    model.dispose()
  }
}

/**
 * Chooses the fewest columns that contain every row ('cover'), or the most columns that share no
 * row ('pack'). Each list of the Csr is a column.
 *
 * If a cover of `known` columns exists already, it looks only for smaller ones, which is faster.
 */
export async function solveIntegerProgram(
  goal: 'cover' | 'pack',
  columns: Csr,
  rowCount: number,
  { known = Infinity, nodes = EXACT_LIMITS.nodes } = {},
): Promise<IntegerSolution> {
  const count = columns.first.length - 1
  const sign = goal === 'cover' ? 1 : -1
  const { bound, values } = await minimise({
    columns,
    coefficients: new Float64Array(columns.members.length).fill(1),
    costs: new Float64Array(count).fill(sign),
    integers: count,
    rowLower: new Float64Array(rowCount).fill(goal === 'cover' ? 1 : 0),
    rowUpper: new Float64Array(rowCount).fill(goal === 'cover' ? Infinity : 1),
    cutoff: known - 0.5,
    nodes,
  })
  return {
    bound: sign * Math.min(Math.ceil(bound - 1e-3), known),
    chosen: [...where(count, (column) => values[column] > 0.5)],
  }
}

/** Whether a component is small and sparse enough for a program with a row for every item. */
export function fitsWhole(index: NeighbourIndex): boolean {
  if (index.size > EXACT_LIMITS.rows) return false
  const near = new IntList()
  let pairs = 0
  for (let item = 0; item < index.size && pairs <= EXACT_LIMITS.pairs; item++) {
    index.near(item, 2, 1, near)
    pairs += (near.length - 1) / 2
  }
  return pairs <= EXACT_LIMITS.pairs
}
