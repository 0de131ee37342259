// Error against memory as SVG: a column for each shape, a row for each figure, on logarithmic axes.
import { ALGORITHMS } from './trials.js'

/** Okabe and Ito's colours, which stay apart for colour-blind readers. */
const COLOURS = ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9', '#555555']
const TITLES = { even: 'Even', skewed: 'Skewed', towns: 'Towns among lone points' }
const FIGURES = [
  { title: 'Error of the estimate (RMS)', of: ({ error }) => error },
  { title: 'Width: upper / lower − 1', of: ({ width }) => width - 1 },
]
const PANEL = { width: 250, height: 200, left: 80, top: 100, gapX: 24, gapY: 26 }
/** Smaller figures, an exact answer among them, are drawn at this. */
const FLOOR = 1e-4

const round = (value) => Number(value.toFixed(1))
const unique = (values) => [...new Set(values)]
const text = (x, y, content, attributes = '') =>
  `<text x="${round(x)}" y="${round(y)}" ${attributes}>${content}</text>`
const colourOf = (algorithm) => COLOURS[Object.keys(ALGORITHMS).indexOf(algorithm)]

function logScale(values, from, to) {
  const [least, most] = [Math.min(...values), Math.max(...values)]
  const share = (value) => (most > least ? Math.log(value / least) / Math.log(most / least) : 0.5)
  return (value) => round(from + (to - from) * share(value))
}

/** Steps of 1 and 3 that span the values. */
function ticksFor(values) {
  const all = [-4, -3, -2, -1, 0, 1, 2].flatMap((power) => [
    Number(`1e${power}`),
    Number(`3e${power}`),
  ])
  const first = all.findLastIndex((tick) => tick <= Math.min(...values))
  return all.slice(first, all.findIndex((tick) => tick > Math.max(...values)) + 1)
}

function series(algorithm, places) {
  const colour = colourOf(algorithm)
  const weight = algorithm === 'adaptive' ? 3 : 1.5
  return [
    `<polyline points="${places.join(' ')}" fill="none" stroke="${colour}" stroke-width="${weight}"/>`,
    ...places.map(([x, y]) => `<circle cx="${x}" cy="${y}" r="${weight + 1}" fill="${colour}"/>`),
  ]
}

function panel(summaries, shape, column, row) {
  const { width, height } = PANEL
  const left = PANEL.left + column * (width + PANEL.gapX)
  const top = PANEL.top + row * (height + PANEL.gapY)
  const value = (summary) => Math.max(FLOOR, FIGURES[row].of(summary))
  const sizes = unique(summaries.map(({ kib }) => kib))
  const ticks = ticksFor(summaries.map(value))
  const x = logScale(sizes, left + 24, left + width - 24)
  const y = logScale(ticks, top + height, top)
  const parts = ticks.map((tick) => `<path d="M${left} ${y(tick)}h${width}" stroke="#e3e3e3"/>`)
  if (column === 0) {
    const turned = `text-anchor="middle" transform="rotate(-90)"`
    parts.push(text(-top - height / 2, 24, FIGURES[row].title, turned))
    for (const tick of ticks) {
      parts.push(
        text(left - 6, y(tick) + 4, `${Number((100 * tick).toPrecision(1))}%`, 'text-anchor="end"'),
      )
    }
  }
  if (row === 0) {
    parts.push(
      text(left + width / 2, top - 12, TITLES[shape], 'text-anchor="middle" font-weight="bold"'),
    )
  } else {
    for (const kib of sizes) {
      const size = kib < 1024 ? `${kib} KiB` : `${kib / 1024} MiB`
      parts.push(text(x(kib), top + height + 18, size, 'text-anchor="middle"'))
    }
  }
  for (const algorithm of unique(summaries.map(({ algorithm }) => algorithm)).reverse()) {
    const own = summaries.filter((each) => each.algorithm === algorithm && each.shape === shape)
    parts.push(
      ...series(
        algorithm,
        own.map((summary) => [x(summary.kib), y(value(summary))]),
      ),
    )
  }
  return parts
}

function legend(algorithms) {
  let left = PANEL.left
  return algorithms.flatMap((algorithm) => {
    const { metric, dimensions } = ALGORITHMS[algorithm]
    const label = `${algorithm}${metric ? ' (L∞)' : dimensions ? ' (line)' : ''}`
    const parts = [...series(algorithm, [[left + 4, 54]]), text(left + 14, 58, label)]
    left += 30 + 6.5 * label.length
    return parts
  })
}

export function chart(summaries) {
  const shapes = unique(summaries.map(({ shape }) => shape))
  const width = PANEL.left + 3 * (PANEL.width + PANEL.gapX)
  const height = PANEL.top + 2 * (PANEL.height + PANEL.gapY) + 26
  const title = 'Error against memory, on streams whose optimum is planted'
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}" width="${width}" height="${height}" font-family="sans-serif" font-size="12" fill="#222">`,
    `<title>${title}</title>`,
    `<rect width="${width}" height="${height}" fill="#fff"/>`,
    text(PANEL.left, 30, title, 'font-size="16" font-weight="bold"'),
    ...legend(unique(summaries.map(({ algorithm }) => algorithm))),
    ...shapes.flatMap((shape, column) =>
      FIGURES.flatMap((_, row) => panel(summaries, shape, column, row)),
    ),
    text(
      (width + PANEL.left - PANEL.gapX) / 2,
      height - 12,
      'maxBytes; each stream is scaled to outgrow its state',
      'text-anchor="middle"',
    ),
    '</svg>\n',
  ].join('\n')
}
