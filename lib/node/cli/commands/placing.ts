/** The flags that `udc cover`, `udc radius` and `udc verify` share. */

import type { Command } from 'commander'
import { columnList } from '../flags.js'

export function addCentreFlags(command: Command): Command {
  command
    .option('--format <NAME>', 'csv, ndjson or geojson (default: by the name of --out, or csv)')
    .option('--polygons', 'write GeoJSON in which each disc is a polygon')
    .option('--out <FILE>', 'write the centres here; it is replaced only on success')
    .option('--report <FILE>', 'write the estimate here, as JSON')
    .option('--escape-formulas', "put ' before text that a spreadsheet would run as a formula")
  return addPlotFlags(command)
}

export function addPlotFlags(command: Command): Command {
  return command
    .option('--plot <FILE>', 'draw the cover: OUT.html as an interactive map, or OUT.svg')
    .option('--tiles <URL>', "the map's street tiles, with {z}, {x} and {y} (default: OpenFreeMap)")
    .option('--attribution <TEXT>', 'the credit that the provider of --tiles asks for')
}

export function addWeightFlag(command: Command): Command {
  const help = "the column with each point's weight (default: each weighs 1)"
  return command.option('--weight <COLUMN>', help, (text) =>
    /^\d+$/.test(text) ? Number(text) : text,
  )
}

export function addSiteFlags(command: Command): Command {
  command
    .optionsGroup('Where centres go (default: anywhere):')
    .option('--sites <FILE>', "only at these places; a centre keeps its site's other columns")
    .option(
      '--site-columns <X,Y>',
      'the columns of --sites, if they are not recognised',
      columnList,
    )
    .option('--at-points', "only at the input's own points")
  return addExistingFlags(command).optionsGroup('Options:')
}

export function addExistingFlags(command: Command): Command {
  return command
    .option('--existing <FILE>', 'centres that are there already, and are not counted')
    .option(
      '--existing-columns <X,Y>',
      'the columns of --existing, if they are not recognised',
      columnList,
    )
}
