/** Which groups the reducer reports, and when. */

import { fingerprint } from '../../api/groups/codec.js'
import { GroupedSketch } from '../../api/groups/grouped-sketch.js'
import type { Pane } from '../../api/groups/panes.js'
import type { Group } from '../../api/groups/table.js'
import type { AnySketch, EstimateOptions, GroupEstimate } from '../../api/sketch.js'
import { invalidOption, UdcError } from '../../errors.js'
import type { Warn } from './warnings.js'

export interface ReducedGroup extends GroupEstimate {
  final: boolean
  revised?: true
}

/**
 * Unlike an estimator, the reducer frees no period when it closes it, because its sketch replaces
 * the workers' snapshots in the topic. So it still has a period that a lagging worker adds to, and
 * reports the changed groups again as `revised`.
 */
export class ReducedGroups {
  private readonly grace: number
  /** The periods before this one have been reported as final. */
  private firstOpen = -Infinity
  /** What each pane was like when it was last reported. Each snapshot repeats most of the one before. */
  private readonly fingerprints = new WeakMap<Pane, number>()

  private constructor(
    private readonly sketch: GroupedSketch,
    grace: number | undefined,
    private readonly warn: Warn,
  ) {
    this.grace = grace ?? sketch.groups.grace ?? Infinity
  }

  /** It gives undefined for a sketch without groups. `grace` is the reducer's own, if it has one. */
  static of(sketch: AnySketch, grace: number | undefined, warn: Warn): ReducedGroups | undefined {
    const isGrouped = sketch instanceof GroupedSketch
    if (grace !== undefined && !(isGrouped && sketch.groups.periods)) {
      throw invalidOption('grace', 'left out, since the workers have no periods', grace)
    }
    if (!isGrouped) return undefined
    if (grace !== undefined && grace > (sketch.groups.retain ?? Infinity)) {
      throw invalidOption('grace', "at most the workers' retain", grace)
    }
    return new ReducedGroups(sketch, grace, warn)
  }

  /** The estimates that are due: of revised groups, of newly closed ones, and of changed open ones. */
  async *next(options: EstimateOptions, isLast: boolean): AsyncGenerator<ReducedGroup> {
    const { sketch, firstOpen: before } = this
    const { table } = sketch
    const changed = [...table.takeChanges((pane) => this.isNew(pane))]
    const due = table.periods.firstPeriodEndingAfter(table.streamTime.latest - this.grace)
    const firstOpen = (this.firstOpen = isLast ? Infinity : due)
    const revised = changed.filter(({ period }) => period < before)
    if (revised.length > 0) this.warn(revisionWarning(revised.length))
    const closing = firstOpen > before ? [...table.groups(firstOpen, before)] : []
    const open = changed.filter(({ period }) => period >= firstOpen)
    const { signal } = options
    yield* this.solve(revised, { signal }, { final: true, revised: true })
    yield* this.solve(closing, { signal }, { final: true })
    yield* this.solve(open, options, { final: false })
  }

  private async *solve(
    groups: Group[],
    options: EstimateOptions,
    fields: Pick<ReducedGroup, 'final' | 'revised'>,
  ): AsyncGenerator<ReducedGroup> {
    for await (const { estimate } of this.sketch.solve(groups, options))
      yield { ...estimate, ...fields }
  }

  private isNew(pane: Pane): boolean {
    const before = this.fingerprints.get(pane)
    const now = fingerprint(this.sketch.table.store, pane)
    this.fingerprints.set(pane, now)
    return now !== before
  }
}

function revisionWarning(count: number): UdcError {
  const message =
    `records have come for ${count} ${count === 1 ? 'group' : 'groups'} of periods that were closed, ` +
    'so their estimates are revised. A worker or a partition lags by more than grace'
  return new UdcError('UDC_LATE_RECORDS', message, { option: 'grace', value: count })
}
