/** `udc radius`: finds the smallest radius for so many discs, and writes their centres. */

import { RadiusBuilder } from '../../api/siting/radius-builder.js'
import { describeSmallestRadius } from './describe-plan.js'
import { sketchOptions } from './flags.js'
import { print } from './output.js'
import { PlacingCommand, reportOf, type PlacingFlags } from './placing.js'

interface RadiusFlags extends PlacingFlags {
  discs: number
  sphere?: boolean
  json?: boolean
}

export async function radius(files: string[], flags: RadiusFlags): Promise<void> {
  const { discs, sphere } = flags
  const command = new PlacingCommand(files, flags)
  const coversAll = true
  const found = await command.place(
    (places) => new RadiusBuilder({ ...sketchOptions(flags), discs, sphere, ...places }),
    coversAll,
  )
  const placed = { ...found, settings: { ...found.settings, radius: found.estimate.upper } }
  const summary = describeSmallestRadius(placed, discs)
  await command.writeFiles(placed, summary)
  print(flags.json ? reportOf(placed) : summary.join('\n'))
}
