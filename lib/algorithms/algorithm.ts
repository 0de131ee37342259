/** The contract between an algorithm and the rest of the package. `registry.ts` lists them all. */

import type { Bracket } from '../bracket.js'
import type { ByteReader, ByteWriter } from '../collections/bytes.js'
import type { Task } from '../runtime/scheduler.js'
import type { FormatVersion } from '../snapshot/envelope.js'
import type { Effort, Executor } from '../solver/job.js'
import type { Settings } from './settings.js'

/** What an algorithm can say about the optimum. */
export interface Answer extends Bracket {
  /** Integers that hold the optimum between them with probability at least `confidence`. */
  lower: number
  upper: number
  /** It is 1 where nothing rests on chance. */
  confidence: number
  /** Whether the state stands for all of the points, and not for a sample of them. */
  complete: boolean
  /** For the paper's algorithms: the worst-case `upper` / optimum that these settings guarantee. */
  ratio?: number
  /** At effort `'exact'`: how many connected components still have a gap between their bounds. */
  open?: number
}

export interface SolveContext {
  effort: Effort
  signal?: AbortSignal
  executor?: Executor
  /** Whether other problems are being solved beside this one, so that it may go to the executor whole. */
  oneOfMany?: boolean
}

/**
 * What an algorithm remembers of a set of points. It is a function of that set and the settings:
 * order, duplicates and sharding leave no trace in it.
 */
export interface State {
  /** The snapshot format that `write` and `read` use. */
  readonly format: FormatVersion
  /** The size of the state, which is at least what `write` takes. */
  readonly bytes: number
  /** Adds the points `from` up to `to`, which are valid. It keeps no reference to the array. */
  add(coords: Float64Array, from: number, to: number): void
  /**
   * Finishes the work that `add` has deferred, if it defers any. Until then `bytes` may be too low.
   * Without `exact` it does only what `preview` needs, and `bytes` may stay too low.
   */
  drain?(exact: boolean): Task<void>
  /** Adds the points of a state with equal settings. The two share no memory afterwards. */
  merge(other: this): void
  write(out: ByteWriter): void
  /** Fills an empty state. */
  read(input: ByteReader): void
  /**
   * Answers for the points so far. More may arrive while it awaits, and must not affect the answer.
   * The figures may be fractional, since the caller applies `roundAnswer`.
   */
  solve(context: SolveContext): Promise<Answer>
  /** Like `solve`, at a cost that is small beside reading the points since the last call. */
  preview?(context: SolveContext): Promise<Answer>
  /** Spends spare time on a full solve, from which later previews start. */
  refine?(context: SolveContext): Promise<void>
  /** A `maxBytes` that would probably have made the answer `complete`, if the state can tell. */
  bytesToKeepAll?(): number | undefined
}

/**
 * Lets several threads share one sample. Each worker counts its points in a state of its own, and
 * passes on only those that the main thread's sample still keeps. Once the main state has added
 * those points and merged the workers' states, it is the same as if it had added every point.
 */
export interface Prefilter {
  /**
   * The sampling threshold that workers should filter by. It is undefined when each worker should
   * build its own sketch instead. It only falls, so an out-of-date value is safe to use.
   */
  readonly threshold: number | undefined
  /**
   * While the main thread is behind, a worker may defer the points of this priority or more. It
   * must pass them on later, unless `threshold` has fallen this far by then.
   */
  readonly deferrable: number
  /** Counts the points, copies those with these priorities to `out`, and returns how many those are. */
  apply(
    coords: Float64Array,
    from: number,
    to: number,
    wanted: Priorities,
    out: Float64Array,
  ): number
}

/** The priorities from `least` up to, but not including, `threshold`. */
export interface Priorities {
  least: number
  threshold: number
}

/** `Own` is the type of its settings, which has the options that it declares. */
export interface Algorithm<S extends State = State, Own extends Settings = Settings> {
  /** The problems and spaces that it serves, as words for an error message. */
  scope: string
  serves(settings: Settings): boolean
  /** Fills in the algorithm's own options, which shape its state. */
  tuning(settings: Own): Partial<Own>
  /**
   * Makes an empty state from settings with the tuning filled in. `format` is that of the snapshot
   * to be read into it, if any; an algorithm with several formats chooses its codec by it. The
   * state must allocate only as points arrive, so that a forged snapshot cannot exhaust memory.
   * An algorithm that needs several passes has no `create`.
   */
  create?(settings: Own, format?: FormatVersion): S
  /** How many distinct points its state keeps as they are, if it keeps any. */
  maxExactPoints?(settings: Own): number
  /** Without a prefilter, each thread builds its own state and the states are merged. */
  prefilter?(state: S): Prefilter
}

/** Allows for rounding in a sum of fractional bounds that should be a whole number. */
const ROUNDING = 1e-6

/** Rounds the bounds inwards, as the optimum is an integer, and puts the estimate between them. */
export function roundAnswer(answer: Answer): Answer {
  const lower = Math.max(0, Math.ceil(answer.lower - ROUNDING))
  const roundedUpper = Math.floor(answer.upper + ROUNDING)
  // Bounds that rest on chance may cross. Certain ones cannot.
  if (roundedUpper < lower && answer.confidence === 1) {
    throw new Error('udc-stream has a bug: bounds cross')
  }
  const upper = Math.max(lower, roundedUpper)
  const estimate = Math.min(Math.max(Math.round(answer.estimate), lower), upper)
  // V8 is slow to add fields to an object that was made by spreading, and callers add some.
  return Object.assign({}, answer, { estimate, lower, upper })
}
