/** The chart of coverage against the number of discs, with the slider that shows the first few. */

import { formatCount, formatInteger, formatPercent, formatWeight } from '../format.js'
import type { Curve } from '../map-data.js'
import { multiples, niceBelow, round } from '../svg.js'
import { html, setAttributes, svg } from './dom.js'
import type { Section } from './legend.js'
import type { State } from './state.js'

/** In pixels: the height of the curve's box, and of the labels under it. */
const HEIGHT = 112
const LABEL_HEIGHT = 20
/** The curve is drawn in a box this wide, and then stretched to the width of the panel. */
const WIDTH = 300

export function createCurve(state: State, curve: Curve, onChange: () => void): Section {
  const { covered, total, name } = curve
  const { newCount, existingCount } = state
  const y = (weight: number): number => round(HEIGHT * (1 - (total > 0 ? weight / total : 1)))
  const percentAt = (discs: number): string => `${(100 * discs) / newCount}%`
  /** The curve up to so many discs, with at most about one vertex for each pixel. */
  function lineTo(last: number): string {
    const stride = Math.ceil(newCount / WIDTH)
    return [...multiples(stride, 0, last), last]
      .map((discs) => `${round((WIDTH * discs) / newCount)},${y(covered[discs])}`)
      .join(' ')
  }

  const area = svg('polygon', { class: 'area' })
  const line = svg('polyline', { class: 'line' })
  const marker = svg('circle', { r: 4.5 })
  const stretched = { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, preserveAspectRatio: 'none' }
  const chart = svg(
    'svg',
    { height: HEIGHT + LABEL_HEIGHT, role: 'img', 'aria-label': 'Coverage by number of discs' },
    ...[0, 0.25, 0.5, 0.75, 1].flatMap((share) => {
      const at = HEIGHT * (1 - share)
      const rule = svg('line', { x2: '100%', y1: at, y2: at })
      return [rule, svg('text', { x: -8, y: at + 4, 'text-anchor': 'end' }, `${100 * share}%`)]
    }),
    ...multiples(Math.max(1, niceBelow(newCount / 2.5)), 0, newCount).map((discs) => {
      const place = { x: percentAt(discs), y: HEIGHT + 16, 'text-anchor': 'middle' }
      return svg('text', place, formatInteger(discs))
    }),
    svg(
      'svg',
      { ...stretched, height: HEIGHT },
      area,
      svg('polyline', { class: 'line rest', points: lineTo(newCount) }),
      line,
    ),
    marker,
  )
  const range = { type: 'range', min: 0, max: newCount, value: newCount }
  const slider = html('input', { ...range, 'aria-label': 'Number of discs shown' })
  slider.addEventListener('input', () => {
    state.shown = slider.valueAsNumber
    onChange()
  })
  const readout = html('output')

  function update(): void {
    const { shown } = state
    const points = lineTo(shown)
    setAttributes(line, { points })
    setAttributes(area, { points: `0,${HEIGHT} ${points} ${(WIDTH * shown) / newCount},${HEIGHT}` })
    setAttributes(marker, { cx: percentAt(shown), cy: y(covered[shown]) })
    const discs = formatCount(shown, existingCount > 0 ? 'new disc' : 'disc')
    readout.replaceChildren(
      html('b', {}, `${discs}: ${formatPercent(covered[shown], total, Math.floor)} covered`),
      html('span', {}, `${formatWeight(covered[shown])} of ${formatWeight(total)}`),
      name === undefined ? '' : html('span', {}, ` (${name})`),
    )
  }
  const heading = html('h2', {}, 'Coverage by number of discs')
  return { element: html('section', { id: 'curve' }, heading, chart, slider, readout), update }
}
