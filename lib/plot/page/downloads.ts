/** The buttons that save the centres that are shown. */

import type { OutputFormat } from '../../formats/row-writer.js'
import { formatCentres } from '../centres.js'
import { formatCount } from '../format.js'
import { button, html } from './dom.js'
import type { Section } from './legend.js'
import type { State } from './state.js'

export function createDownloads(state: State): Section {
  const heading = html('h2')
  const save = (label: string, name: string, type: string, write: () => string): HTMLElement =>
    button(label, () => {
      const href = URL.createObjectURL(new Blob([write()], { type }))
      html('a', { href, download: name }).click()
      setTimeout(() => URL.revokeObjectURL(href), 60_000)
    })
  const buttons = html(
    'div',
    {},
    save('CSV', 'centres.csv', 'text/csv', () => textOf(state, 'csv')),
    save('GeoJSON', 'centres.geojson', 'application/geo+json', () => textOf(state, 'geojson')),
    save('GeoJSON polygons', 'discs.geojson', 'application/geo+json', () =>
      textOf(state, 'geojson', true),
    ),
  )
  function update(): void {
    const which = state.shown < state.newCount ? 'the first ' : ''
    const noun = state.existingCount > 0 ? 'new centre' : 'centre'
    heading.textContent = `Download ${which}${formatCount(state.shown, noun)}`
  }
  return { element: html('section', { id: 'downloads' }, heading, buttons), update }
}

/** The text is what the command would write. A reader may well open the CSV in a spreadsheet. */
function textOf({ data, shown }: State, format: OutputFormat, polygons = false): string {
  const { shape, geographic } = data
  const centres = Float64Array.from(data.centres.coords.slice(0, 2 * shown))
  const columns = new Map(data.centres.columns)
  const options = { format, geographic, shape, polygons, escapeFormulas: true }
  return [...formatCentres({ centres, columns }, options)].join('')
}
