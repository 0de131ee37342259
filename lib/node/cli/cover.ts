/** `udc cover`: places the discs, and writes their centres. */

import { placerFor } from '../../api/cover.js'
import { asksForPlan, PLAN_OPTIONS, type PlanOptions } from '../../api/siting/options.js'
import { describePlan, describeShortfall } from './describe-plan.js'
import { describeCover } from './describe.js'
import { createFromFlags, EXIT_FAILURE } from './errors.js'
import { sketchOptions } from './flags.js'
import { note, printAll } from './output.js'
import { PlacingCommand, type PlacingFlags } from './placing.js'

type CoverFlags = PlacingFlags & Pick<PlanOptions, 'maxDiscs' | 'coverage' | 'minWeight' | 'weight'>

export async function cover(files: string[], flags: CoverFlags): Promise<void> {
  const { maxDiscs, coverage, minWeight, weight, quiet } = flags
  const options = { ...sketchOptions(flags), maxDiscs, coverage, minWeight, weight }
  const command = new PlacingCommand(files, flags)
  if (flags.radius === undefined && !quiet) note('No --radius was given, so it is 1.')
  const isPlan = asksForPlan(flags as PlanOptions) || flags.atPoints === true
  const placed = await command.place(
    (places) => createFromFlags(() => placerFor({ ...options, ...places })),
    !isPlan,
  )

  const { estimate, fallsShort } = placed
  const question = { maxDiscs, minWeight, weight, share: PLAN_OPTIONS.coverage(coverage) }
  const summary =
    estimate.covered === undefined
      ? describeCover(estimate, placed.points, placed.settings)
      : describePlan(placed, question)
  await command.writeFiles(placed, summary)
  if (fallsShort) process.exitCode = EXIT_FAILURE
  if (flags.out === undefined && !(await printAll(command.textOf(placed)))) return
  if (!quiet) note(summary.join('\n'))
  if (fallsShort || (!quiet && estimate.unreachable)) {
    note(describeShortfall(placed, question).join('\n'))
  }
}
