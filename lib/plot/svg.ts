import { basename } from 'node:path'

export const INK = '#1f2937'
export const ACCENT = '#2563eb'
const MUTED = '#6b7280'
const GRID = '#e5e7eb'

const WIDTH = 1200
const LEFT = 100
const TOP = 76
const BOTTOM = 56
/** The width of the panel, in which everything is drawn from its top left corner. */
export const PANEL = WIDTH - LEFT - 40

export interface Tick {
  /** In pixels along the panel. */
  at: number
  label: string
}

export interface Figure {
  title: string
  subtitle: string
  footnote: string
  /** Of the panel. */
  height: number
  xTicks: Tick[]
  yTicks: Tick[]
  body: string
}

export function render({
  title,
  subtitle,
  footnote,
  height,
  xTicks,
  yTicks,
  body,
}: Figure): string {
  const total = Math.ceil(TOP + height + BOTTOM)
  const grid = [
    ...xTicks.map(({ at }) => `M${round(at)} 0V${round(height)}`),
    ...yTicks.map(({ at }) => `M0 ${round(at)}H${PANEL}`),
  ]
  const size = `width="${PANEL}" height="${round(height)}"`
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${total}" viewBox="0 0 ${WIDTH} ${total}" font-family="sans-serif" font-size="12">`,
    `<title>${escape(title)}</title>`,
    '<rect width="100%" height="100%" fill="#fff"/>',
    `<g transform="translate(${LEFT} ${TOP})" fill="${MUTED}">`,
    text(
      0,
      -42,
      title,
      `font-size="${Math.min(20, Math.floor(2000 / title.length))}" fill="${INK}"`,
    ),
    text(0, -18, subtitle, 'font-size="14"'),
    `<path d="${grid.join('')}" stroke="${GRID}"/>`,
    ...xTicks.map(({ at, label }) => text(at, height + 18, label, 'text-anchor="middle"')),
    ...yTicks.map(({ at, label }) => text(-8, at + 4, label, 'text-anchor="end"')),
    `<svg ${size}>\n${body}\n</svg>`,
    `<rect ${size} fill="none" stroke="${GRID}"/>`,
    text(0, height + 42, footnote),
    '</g>\n</svg>\n',
  ].join('\n')
}

export function text(x: number, y: number, content: string, attributes = ''): string {
  return `<text x="${round(x)}" y="${round(y)}"${attributes && ` ${attributes}`}>${escape(content)}</text>`
}

/** Also replaces what XML cannot hold at all: control characters, lone surrogates, U+FFFE and U+FFFF. */
function escape(content: string): string {
  return content
    .replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, '\ufffd')
    .replace(/[<>&"']/g, (character) => `&#${character.charCodeAt(0)};`)
}

export function round(value: number, digits = 1): number {
  return Number(value.toFixed(digits))
}

/** The greatest of 1, 2 or 5 times a power of ten that is at most `limit`. */
export function niceBelow(limit: number): number {
  const power = Math.floor(Math.log10(limit))
  const nice = [5, 2, 1].map((digit) => Number(`${digit}e${power}`))
  return nice.find((value) => value <= limit) ?? nice[2]
}

/** The multiples of `step` from `low` to `high`, free of rounding noise. */
export function multiples(step: number, low: number, high: number): number[] {
  const first = Math.ceil(low / step)
  const length = Math.floor(high / step) - first + 1
  return Array.from({ length }, (_, i) => Number(((first + i) * step).toPrecision(15)))
}

/** The names of the inputs, cut to fit a footnote. */
export function describeSources(sources: readonly { name: string }[]): string {
  const names = sources.map(({ name }) => basename(name)).join(', ')
  return names.length > 60 ? `${names.slice(0, 59)}…` : names
}
