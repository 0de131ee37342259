/**
 * Puts together the commands that `commands/` declares. A command's code is imported only when it
 * runs, which keeps start-up short.
 */

import { createRequire } from 'node:module'
import { Command } from 'commander'
import { addAssign } from './commands/assign.js'
import { addCover } from './commands/cover.js'
import { addEstimate } from './commands/estimate.js'
import { addMerge } from './commands/merge.js'
import { addRadius } from './commands/radius.js'
import { addVerify } from './commands/verify.js'

export function createProgram(): Command {
  // The package is found by its name, because bundling moves this module to another folder.
  const { version } = createRequire(import.meta.url)('udc-stream/package.json')
  const program = new Command('udc')
    .description('How many discs of radius R cover these points, and where do they go?')
    .version(version)
    .exitOverride()
    .configureOutput({ outputError: (text, write) => write(text.replace(/^error:/, 'udc:')) })
    .addHelpText(
      'after',
      `
Examples:
  udc estimate towns.csv --radius 25km
  udc cover towns.csv --radius 25km --out centres.csv
  udc cover towns.csv --radius 25km --max-discs 50 --weight population
  udc radius towns.csv --discs 20
  udc help estimate

Exit status: 0 done, 1 bad input or points left uncovered, 2 bad usage.`,
    )
  addEstimate(program)
  addCover(program)
  addRadius(program)
  addVerify(program)
  addAssign(program)
  addMerge(program)
  return program
}
