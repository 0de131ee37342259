/** `udc assign`: writes each row of an input with the disc that covers it, as the rows are read. */

import { discSettings } from '../../api/assigner.js'
import type { InputLayout } from '../../formats/layout.js'
import { noPoints } from '../../formats/reader.js'
import {
  csvWriter,
  formatOf,
  geojsonWriter,
  ndjsonWriter,
  OUTPUT_FORMATS,
} from '../../formats/row-writer.js'
import type { OutputFormat, RowWriter } from '../../formats/row-writer.js'
import { formatCount, formatInteger } from '../../plot/format.js'
import type { PointBatch } from '../../points.js'
import { oneOf } from '../../validation.js'
import { readSource, type ReadContext, type ReadStats } from '../threads/read.js'
import type { Source } from '../threads/source.js'
import { isTable, OutputColumns, RowAssigner, type AssignedBatch } from './assigned-rows.js'
import { OutputClosedError, UsageError } from './errors.js'
import { checkTarget, replaceFile, type Append } from './files.js'
import { sketchOptions } from './flags.js'
import { openSources, readAndReport } from './input.js'
import { note, printAll } from './output.js'
import { readCover, type CoverFileFlags } from './read-cover.js'

interface AssignFlags extends CoverFileFlags {
  format?: OutputFormat
  out?: string
  escapeFormulas?: boolean
}

/** From a pipe, this many records are held back, so that a CSV header can have all their fields. */
const HELD_RECORDS = 10_000

export async function assign(points: string, cover: string, flags: AssignFlags): Promise<void> {
  const format = oneOf('format', flags.format, OUTPUT_FORMATS) ?? formatOf(flags.out)
  if (flags.escapeFormulas && format !== 'csv') {
    throw new UsageError(`--escape-formulas is for CSV, but the output is ${format}`)
  }
  const settings = discSettings(sketchOptions(flags))
  const [source, coverSource] = openSources([points, cover])
  checkTarget('--out', flags.out, [source, coverSource])
  const index = await readCover(coverSource, flags, settings)
  const assigner = new RowAssigner(index, settings)

  const run = async (append: Append): Promise<void> => {
    const output = new AssignOutput(append, { ...flags, format })
    await readAndReport([source], flags, settings, async (context) => [
      await copyRows(source, assigner, output, context),
    ])
  }
  if (flags.out !== undefined) await replaceFile(flags.out, run)
  else await run(printOrStop)
  if (flags.quiet) return
  const { records, uncovered } = assigner
  const assigned = `${formatInteger(records - uncovered)} of ${formatCount(records, 'point')}`
  const rest = uncovered > 0 ? ' The rest have disc -1.' : ''
  note(`Assigned ${assigned} to a cover of ${formatCount(index.size, 'disc')}.${rest}`)
}

async function printOrStop(text: string): Promise<void> {
  if (!(await printAll([text]))) throw new OutputClosedError()
}

async function copyRows(
  source: Source,
  assigner: RowAssigner,
  output: AssignOutput,
  given: ReadContext,
): Promise<ReadStats> {
  const options = { ...given.options, wholeRows: true }
  if (output.format === 'csv' && source.size !== undefined) {
    output.knowFields(await listFields(source, options))
  }
  const onLayout = (layout: InputLayout): void => {
    output.layout = layout
    given.onLayout?.(layout, source)
  }
  const sink = { records: 0, add: (batch: PointBatch) => output.add(assigner.assign(batch)) }
  const stats = await readSource(source, sink, { ...given, options, onLayout })
  const { missing, invalid } = stats
  if (assigner.records === 0 && missing + invalid > 0) throw noPoints(missing, invalid, source.name)
  await output.end()
  return { ...stats, points: assigner.records }
}

/** Reads a file of records for the names of their fields. It stops at once if the file is a table. */
async function listFields(source: Source, options: ReadContext['options']): Promise<Set<string>> {
  const names = new Set<string>()
  const sink = { add: ({ kept }: PointBatch) => kept!.forEach((_, name) => names.add(name)) }
  const stop = new AbortController()
  const onLayout = (layout: InputLayout): void => void (isTable(layout) && stop.abort())
  // A fault in the input is reported when the rows are read again.
  await readSource(source, sink, { options, onLayout, signal: stop.signal }).catch(() => {})
  return names
}

/** Writes the rows, from the moment that their columns are known. */
class AssignOutput {
  layout: InputLayout | undefined
  readonly format: OutputFormat
  private fields = new Set<string>()
  private knowsFields: boolean
  private readonly held: AssignedBatch[] = []
  private heldRows = 0
  private started: { columns: OutputColumns; writer: RowWriter } | undefined

  constructor(
    private readonly append: Append,
    private readonly flags: AssignFlags & { format: OutputFormat },
  ) {
    this.format = flags.format
    this.knowsFields = flags.format !== 'csv'
  }

  knowFields(fields: Set<string>): void {
    this.fields = fields
    this.knowsFields = true
  }

  async add(batch: AssignedBatch): Promise<void> {
    if (!this.started) for (const name of batch.kept!.keys()) this.fields.add(name)
    this.held.push(batch)
    this.heldRows += batch.discs.length
    if (this.knowsFields || isTable(this.layout!) || this.heldRows >= HELD_RECORDS)
      await this.flush()
  }

  async end(): Promise<void> {
    if (this.layout) await this.append((await this.flush()).end())
    else if (this.format === 'geojson') await this.append(geojsonWriter().end())
  }

  private async flush(): Promise<RowWriter> {
    const { columns, writer } = (this.started ??= this.start())
    for (const batch of this.held.splice(0)) await this.append(writer.write(columns.rowsOf(batch)))
    return writer
  }

  private start(): { columns: OutputColumns; writer: RowWriter } {
    const { format, quiet, escapeFormulas } = this.flags
    const columns = new OutputColumns(this.layout!, this.fields, format)
    for (const name of ['disc', 'distance'] as const) {
      if (quiet || columns[name] === name) continue
      note(`The input has a column "${name}", so the new one is "${columns[name]}".`)
    }
    if (format === 'csv') return { columns, writer: csvWriter(columns.headings, escapeFormulas) }
    return { columns, writer: format === 'ndjson' ? ndjsonWriter() : geojsonWriter() }
  }
}
