import type { Bracket } from '../bracket.js'
import type { ByteReader, ByteWriter } from '../collections/bytes.js'
import type { Effort, Executor } from '../solver/job.js'
import type { Task } from '../runtime/scheduler.js'
import type { Settings } from './settings.js'

/** What an algorithm can say of the optimum. */
export interface Answer extends Bracket {
  /** Integers that hold the optimum between them with probability at least `confidence`. */
  lower: number
  upper: number
  /** 1 where nothing rests on chance. */
  confidence: number
  /** Whether nothing was sampled away. */
  complete: boolean
  /** For the paper's algorithms: the worst-case `upper` / optimum that these settings carry. */
  ratio?: number
  /** At effort `'exact'`: how many connected components were not closed. */
  open?: number
}

export interface SolveContext {
  effort: Effort
  signal?: AbortSignal
  executor?: Executor
}

/** An algorithm's memory of a set of points. Order, duplicates and sharding leave no trace in it. */
export interface State {
  /** The size of the state, which is at least what `write` takes. */
  readonly bytes: number
  /** Takes the points `from` up to `to`, already checked, and keeps no hold on the array. */
  add(coords: Float64Array, from: number, to: number): void
  /** While other threads had better `sift` than `add`: the priority below which windows are kept. */
  readonly bar?: number
  /**
   * Like `add`, but leaves the windows to the state that had this `bar`: it copies the points that
   * state needs to `out`, and returns their number. Once that has added them and merged this one, it
   * is as if it had added all.
   */
  sift?(coords: Float64Array, from: number, to: number, bar: number, out: Float64Array): number
  /** Does work that `add` has put off, which the next reading of the state would do all at once. */
  digest?(): Task<void>
  /** Takes a state with equal settings, and keeps no part of it. */
  merge(other: this): void
  write(out: ByteWriter): void
  /** Fills an empty state. */
  read(input: ByteReader): void
  /**
   * Copies what it needs before it first awaits, since points may arrive meanwhile. It may leave
   * the figures fractional: `settle` rounds them.
   */
  solve(context: SolveContext): Promise<Answer>
  /** Like `solve`, at a cost that is small beside reading the `added` points since the last call. */
  preview?(context: SolveContext, added: number): Promise<Answer>
}

export interface Algorithm {
  /** What it serves, as words for a refusal. */
  scope: string
  serves(settings: Settings): boolean
  /** Fills in the options that shape its state besides those that shape every state. */
  tuning(settings: Settings): Partial<Settings>
  /**
   * Takes settings with the tuning filled in. It allocates only as points arrive, so that a forged
   * snapshot cannot make it. The algorithms that need several passes have none.
   */
  create?(settings: Settings): State
}

/** Rounds a bracket to integers, which the optimum is, and puts the estimate inside it. */
export function roundAnswer(bracket: Answer): Answer {
  const lower = Math.max(0, Math.ceil(bracket.lower - 1e-6))
  const most = Math.floor(bracket.upper + 1e-6)
  // Bounds that rest on chance may cross. Certain ones cannot.
  if (most < lower && bracket.confidence === 1)
    throw new Error('udc-stream has a bug: bounds cross')
  const upper = Math.max(lower, most)
  const estimate = Math.min(Math.max(Math.round(bracket.estimate), lower), upper)
  return { ...bracket, estimate, lower, upper }
}
