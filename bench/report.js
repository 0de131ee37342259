// Markdown for the results. A figure that was not measured is NaN or undefined, and prints as nothing.

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b)
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2
}

export function fixed(value, digits = 2) {
  if (!Number.isFinite(value)) return ''
  const options = { minimumFractionDigits: digits, maximumFractionDigits: digits }
  return value.toLocaleString('en-US', options)
}

export const whole = (value) => fixed(value, 0)

/** `columns` maps each heading to a function of a row. */
export function table(title, rows, columns) {
  if (rows.length === 0) return
  const cells = rows.map((row) => Object.values(columns).map((column) => String(column(row) ?? '')))
  const headings = Object.keys(columns)
  const widths = headings.map((text, i) =>
    Math.max(3, text.length, ...cells.map((row) => row[i].length)),
  )
  const line = (texts) => `| ${texts.map((text, i) => text.padEnd(widths[i])).join(' | ')} |`
  const rule = widths.map((width) => '-'.repeat(width))
  console.log(`\n### ${title}\n\n${[headings, rule, ...cells].map(line).join('\n')}\n`)
}

export const CELL = {
  input: ({ input }) => input,
  rows: ({ rows }) => whole(rows),
  contender: ({ contender }) => contender,
}

export const COST = {
  'wall s': ({ wall }) => fixed(wall, wall < 1 ? 3 : 2),
  'CPU s': ({ cpu }) => fixed(cpu, cpu < 1 ? 3 : 2),
  'peak MB': ({ peak }) => whole(peak / 1e6),
}

export const BRACKET = {
  bracket: ({ lower, upper }) => upper && `${whole(lower)} to ${whole(upper)}`,
  'upper / lower': ({ lower, upper }) => fixed(upper / lower, 3),
}

/** Prints whether a figure is within its limit, `{ least }` or `{ most }`, if it was measured. */
export function target(what, value, { least, most }, digits = 2) {
  if (!Number.isFinite(value)) return
  const met = least === undefined ? value <= most : value >= least
  const limit = least === undefined ? `at most ${most}` : `at least ${least}`
  console.log(`- ${met ? 'met' : '**missed**'}: ${what}: ${fixed(value, digits)} (${limit})`)
}

/** A bracket that contradicts a known optimum also fails the run. */
export function checkBrackets(results) {
  const checked = results.filter(({ known, upper }) => known && upper !== undefined)
  const wrong = checked.filter(({ known, lower, upper }) => lower > known[1] || upper < known[0])
  for (const { contender, input, rows } of wrong) {
    console.log(`- **wrong bracket**: ${contender} on ${whole(rows)} rows of ${input}`)
    process.exitCode = 1
  }
  if (checked.length > 0) {
    target(
      `brackets, of ${checked.length}, that miss a known optimum`,
      wrong.length,
      { most: 0 },
      0,
    )
  }
}
