/**
 * The SVG page that all plots share: a title, a panel with a grid and ticks, and a footnote.
 * Lengths are in pixels, and positions are measured from the panel's top left corner.
 */

import { COLOURS } from './colours.js'

export const INK = COLOURS.covered
export const ACCENT = COLOURS.disc
const MUTED = '#6b7280'
const GRID = '#e5e7eb'

const WIDTH = 1200
const MARGIN = { left: 100, right: 40, top: 76, bottom: 56 }
export const PANEL_WIDTH = WIDTH - MARGIN.left - MARGIN.right

const MAX_TITLE_SIZE = 20
/** A title fits the page if its length times its font size is at most this. */
const TITLE_ROOM = 2000

export interface Tick {
  /** Its position along the axis, in pixels. */
  at: number
  label: string
}

export interface Figure {
  title: string
  subtitle: string
  footnote: string
  /** The height of the panel. */
  height: number
  xTicks: Tick[]
  yTicks: Tick[]
  /** The SVG elements to draw in the panel. */
  body: string
  /** Those to draw in the panel under the grid. */
  background?: string
}

export function render({
  title,
  subtitle,
  footnote,
  height,
  xTicks,
  yTicks,
  body,
  background,
}: Figure): string {
  const pageHeight = Math.ceil(MARGIN.top + height + MARGIN.bottom)
  const grid = [
    ...xTicks.map(({ at }) => `M${round(at)} 0V${round(height)}`),
    ...yTicks.map(({ at }) => `M0 ${round(at)}H${PANEL_WIDTH}`),
  ]
  const titleSize = Math.min(MAX_TITLE_SIZE, Math.floor(TITLE_ROOM / title.length))
  const size = `width="${PANEL_WIDTH}" height="${round(height)}"`
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${pageHeight}" viewBox="0 0 ${WIDTH} ${pageHeight}" font-family="sans-serif" font-size="12">`,
    `<title>${escape(title)}</title>`,
    '<rect width="100%" height="100%" fill="#fff"/>',
    `<g transform="translate(${MARGIN.left} ${MARGIN.top})" fill="${MUTED}">`,
    text(0, -42, title, `font-size="${titleSize}" fill="${INK}"`),
    text(0, -18, subtitle, 'font-size="14"'),
    ...(background ? [`<svg ${size}>\n${background}\n</svg>`] : []),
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

/**
 * Escapes text for XML or HTML. It also replaces what XML cannot hold at all: control characters, lone
 * surrogates, U+FFFE and U+FFFF.
 */
export function escape(content: string): string {
  return content
    .replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, '\ufffd')
    .replace(/[<>&"']/g, (character) => `&#${character.charCodeAt(0)};`)
}

export function round(value: number, digits = 1): number {
  return Math.round(value * 10 ** digits) / 10 ** digits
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
