/** Set cover and set packing as 0-1 integer programs, solved by HiGHS (https://highs.dev). */

import type { Highs } from 'highs'
import type { Csr } from '../../collections/csr.js'
import { IntList } from '../../collections/lists.js'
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

/**
 * Chooses the fewest columns that contain every row ('cover'), or the most columns that share no
 * row ('pack'). Each list of the Csr is a column. HiGHS is loaded on first use, and blocks the
 * thread while it solves. It stops after a number of nodes, not a time, so that results repeat.
 *
 * If a cover of `known` columns exists already, it looks only for smaller ones, which is faster.
 */
export async function solveIntegerProgram(
  goal: 'cover' | 'pack',
  { first, members }: Csr,
  numRows: number,
  { known = Infinity, nodes = EXACT_LIMITS.nodes } = {},
): Promise<IntegerSolution> {
  const highs = await (loading ??= loadHighs())
  const numCols = first.length - 1
  const sign = goal === 'cover' ? 1 : -1
  const filled = (length: number, value: number): Float64Array =>
    new Float64Array(length).fill(value)
  const model = highs.createModel({
    numCols,
    numRows,
    colCost: filled(numCols, sign),
    colLower: filled(numCols, 0),
    colUpper: filled(numCols, 1),
    rowLower: filled(numRows, goal === 'cover' ? 1 : 0),
    rowUpper: filled(numRows, goal === 'cover' ? highs.infinity : 1),
    matrix: {
      format: 'csc',
      numRows,
      numCols,
      starts: first,
      indices: members,
      values: filled(members.length, 1),
    },
    integrality: new Int32Array(numCols).fill(highs.constants.variableType.integer),
  })
  try {
    model.options.set({ output_flag: false, mip_rel_gap: 0, mip_max_nodes: nodes })
    // Few cuts and no strong branching: on real covers they cost more time than the nodes they save.
    model.options.set({ mip_pool_soft_limit: 1, mip_pscost_minreliable: 0 })
    if (known < Infinity) model.options.set({ objective_bound: known - 0.5 })
    const { modelStatus } = model.run()
    if (modelStatus === highs.constants.modelStatus.infeasible && known < Infinity)
      return { bound: known, chosen: [] }
    const proved = Number(model.info.get('mip_dual_bound'))
    const { colValue } = model.getSolution()
    return {
      bound:
        sign * (Number.isFinite(proved) ? Math.min(Math.ceil(proved - 1e-3), known) : -Infinity),
      chosen: Array.from(colValue.keys()).filter((list) => colValue[list] > 0.5),
    }
  } finally {
    model.dispose()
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
