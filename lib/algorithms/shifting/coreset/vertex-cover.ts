// The vertex cover of `coreset`: the number of distinct points less the independent set. It cannot
// be a sum over sampled windows, because one window can hold nearly all of a vertex cover. Its
// error is therefore additive, and it has no approximation ratio. docs/graphs.md shows that none is
// possible.

import type { ByteReader, ByteWriter } from '../../../collections/bytes.js'
import { Hasher } from '../../../collections/hash.js'
import { HyperLogLog } from '../../../sketches/hyperloglog.js'
import { roundAnswer, type Answer, type SolveContext, type State } from '../../algorithm.js'
import { complement } from '../../complement.js'
import { budgetOf, counterPrecision, fitPrecision } from '../../sizing.js'
import type { ShiftingSettings } from '../options.js'

/** The count of vertices is most of the answer, so by default it is far finer than the sample. */
const DEFAULT_EPSILON = 0.01

/**
 * The independent set takes half of the failure probability. The count's two bounds share the rest.
 */
function countFailureProbability({ confidence }: ShiftingSettings): number {
  return (1 - confidence) / 4
}

/** The precision of the counter. Without an `epsilon` it takes at most a third of the memory. */
export function vertexPrecision(settings: ShiftingSettings): number {
  const precision = counterPrecision(
    settings.epsilon ?? DEFAULT_EPSILON,
    countFailureProbability(settings),
  )
  return settings.epsilon ? precision : fitPrecision(precision, budgetOf(settings) / 3)
}

/** The state of an independent set, with a count of the vertices beside it. */
export class VertexCoverState implements State {
  readonly format = 1
  private readonly vertices: HyperLogLog
  private readonly hasher: Hasher

  constructor(
    private readonly settings: ShiftingSettings,
    private readonly independent: State,
  ) {
    this.vertices = new HyperLogLog(vertexPrecision(settings))
    this.hasher = new Hasher(settings.seed, 1)
  }

  get bytes(): number {
    return this.vertices.bytes + this.independent.bytes
  }

  add(coords: Float64Array, from: number, to: number): void {
    const { hasher, vertices } = this
    for (let at = 2 * from; at < 2 * to; at += 2) {
      hasher.point(coords[at], coords[at + 1])
      vertices.add(hasher.high, hasher.low)
    }
    this.independent.add(coords, from, to)
  }

  merge(other: VertexCoverState): void {
    this.vertices.merge(other.vertices)
    this.independent.merge(other.independent)
  }

  write(out: ByteWriter): void {
    this.vertices.write(out)
    this.independent.write(out)
  }

  read(input: ByteReader): void {
    this.vertices.read(input)
    this.independent.read(input)
  }

  async solve(context: SolveContext): Promise<Answer> {
    const count = this.vertices.count(countFailureProbability(this.settings))
    const independent = roundAnswer(await this.independent.solve(context))
    return {
      ...complement(count, independent, this.settings.confidence),
      complete: count.exact && independent.complete,
    }
  }
}
