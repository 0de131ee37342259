import type { Settings } from '../../algorithms/settings.js'
import type { ReadOptions } from '../../formats/index.js'
import type { Part } from './plan.js'
import { readSource, type BatchSink, type Tally } from './source.js'
import { packError, type PackedError } from './workers.js'

/** Slots of `Assignment.board`. */
const NEXT = 0
const LAST = 1

/** What every reading thread is given. The arrays are shared memory. */
export interface Assignment {
  parts: Part[]
  settings: Settings
  options: ReadOptions
  /** The next part to take, and the last that is still wanted. */
  board: Int32Array
  /** The bytes and the points read so far. */
  progress: BigInt64Array
}

export type Outcome = { index: number } & ({ tally: Tally } | { failure: PackedError })

export function assign(parts: Part[], settings: Settings, options: ReadOptions): Assignment {
  const board = new Int32Array(new SharedArrayBuffer(8))
  board[LAST] = parts.length - 1
  return { parts, settings, options, board, progress: new BigInt64Array(new SharedArrayBuffer(16)) }
}

/**
 * Takes parts until none is left. Trouble in one calls off those after it, while those before it
 * run on: they may hold an earlier fault, and their lines have to be counted.
 */
export async function readShare(
  { parts, options, board, progress }: Assignment,
  sink: BatchSink,
  signal?: AbortSignal,
): Promise<Outcome[]> {
  const outcomes: Outcome[] = []
  const wanted = (index: number): boolean => index <= Atomics.load(board, LAST)
  for (let index: number; wanted((index = Atomics.add(board, NEXT, 1)));) {
    const onProgress = (bytes: number, points: number): void => {
      Atomics.add(progress, 0, BigInt(bytes))
      Atomics.add(progress, 1, BigInt(points))
      if (!wanted(index)) throw new Error('An earlier part failed')
    }
    try {
      const { source, range } = parts[index]
      const tally = await readSource(source, sink, { options, signal, onProgress }, range)
      outcomes.push({ index, tally })
      if (tally.clean) continue
    } catch (error) {
      signal?.throwIfAborted()
      outcomes.push({ index, failure: packError(error) })
    }
    // A race may leave the later of two indices here, which costs only needless reading.
    if (wanted(index)) Atomics.store(board, LAST, index)
  }
  return outcomes
}
