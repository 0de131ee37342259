/** The legend, which also counts each layer and turns it on and off. */

import { COLOURS } from '../colours.js'
import { formatInteger, formatRadius } from '../format.js'
import { checkbox, html } from './dom.js'
import type { Layer, State } from './state.js'

export interface Section {
  element: HTMLElement
  /** Shows the present state. */
  update(): void
}

export function createLegend(state: State, onChange: () => void): Section {
  const { shape, pointCount, siteCount } = state.data
  const radius = formatRadius(shape)
  const discs = state.existingCount > 0 ? 'New discs' : 'Discs'
  const rows: [layer: Layer, label: string, count: (() => number) | false][] = [
    ['disc', `${discs} of radius ${radius}`, () => state.shown],
    ['existing', 'Existing discs', state.existingCount > 0 && (() => state.existingCount)],
    ['covered', 'Covered points', () => state.covered.all],
    ['uncovered', 'Uncovered points', () => pointCount - state.covered.all],
    ['site', 'Unused sites', siteCount > 0 && (() => siteCount + state.newCount - state.shown)],
  ]
  const element = html('section', { id: 'legend', 'aria-label': 'Legend' })
  const updates = rows.map(([layer, label, count]) => {
    if (!count) return undefined
    const toggle = checkbox(true, (checked) => {
      state.hidden[checked ? 'delete' : 'add'](layer)
      onChange()
    })
    const swatch = html('i', {
      class: `${layer} ${shape.metric}`,
      style: `color:${COLOURS[layer]}`,
    })
    const figure = html('b')
    element.append(html('label', {}, toggle, swatch, html('span', {}, label), figure))
    return () => (figure.textContent = formatInteger(count()))
  })
  return { element, update: () => updates.forEach((update) => update?.()) }
}
