/**
 * Shares the windows of a sample among threads. Turning a window into a job takes about as long as
 * sweeping it, so it is the windows that are sent, several at a time, and not their jobs.
 */

import type { FormatVersion } from '../../../snapshot/envelope.js'
import type { Work } from '../../../solver/job.js'
import type { SolveContext } from '../../algorithm.js'
import { WindowLayout } from '../state/layout.js'
import { WindowSummary, type PackedWindows } from '../state/window-summary.js'
import { BATCH_ITEMS, ITEMS_PER_JOB } from './tuning.js'
import { solveWindow, type WindowOptions, type WindowValues } from './window-values.js'

export interface BatchOptions extends Omit<WindowOptions, 'effort' | 'earlier'> {
  /** Each window's values from an earlier phase. */
  earlier?: WindowValues[]
}

/** A batch as plain data. */
export interface WindowRequest extends BatchOptions, Pick<WindowOptions, 'effort'> {
  settings: WindowLayout['settings']
  format: FormatVersion
  windows: PackedWindows
}

export async function solveEachWindow(
  layout: WindowLayout,
  summaries: WindowSummary[],
  { effort, signal, executor }: SolveContext,
  options: BatchOptions = {},
): Promise<WindowValues[]> {
  if (!executor) return solveInOrder(layout, summaries, { ...options, effort }, signal)
  const values = new Array<WindowValues>(summaries.length)
  let next = 0
  const solveInTurn = async (): Promise<void> => {
    while (next < summaries.length) {
      const from = next
      for (let items = 0; next < summaries.length && items < BATCH_ITEMS[effort];) {
        items += ITEMS_PER_JOB + summaries[next++].gridCount
      }
      const batch = summaries.slice(from, next)
      const own = { ...options, effort, earlier: options.earlier?.slice(from, next) }
      const { settings, format } = layout
      const work: Work<WindowValues[]> = {
        small: true,
        here: (signal) => solveInOrder(layout, batch, own, signal),
        request: (): WindowRequest => ({
          ...own,
          settings,
          format,
          windows: WindowSummary.pack(batch),
        }),
      }
      for (const [k, result] of (await executor.run(work, signal)).entries())
        values[from + k] = result
    }
  }
  await Promise.all(Array.from({ length: executor.concurrency }, solveInTurn))
  return values
}

/** What another thread does with a request. */
export function solveRequest({
  settings,
  format,
  windows,
  ...options
}: WindowRequest): Promise<WindowValues[]> {
  const layout = new WindowLayout(settings, format)
  return solveInOrder(layout, WindowSummary.unpack(layout, windows), options)
}

async function solveInOrder(
  layout: WindowLayout,
  summaries: WindowSummary[],
  { earlier, ...options }: BatchOptions & Pick<WindowOptions, 'effort'>,
  signal?: AbortSignal,
): Promise<WindowValues[]> {
  const values: WindowValues[] = []
  for (const [k, summary] of summaries.entries()) {
    values.push(await solveWindow(layout, summary, { ...options, earlier: earlier?.[k] }, signal))
  }
  return values
}
