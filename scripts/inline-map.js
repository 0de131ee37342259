// Writes the two modules that lib/plot/inlined.d.ts declares: the land, and the script and style of
// the interactive map. Their sources are dev dependencies, so users install none of them.
import { createHash } from 'node:crypto'
import { readFileSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { transformSync } from 'esbuild'
import { build } from 'rolldown'
import { feature, mesh } from 'topojson-client'
import { LAND_STEP } from '../dist/plot/geo/land.js'
import { encodePolyline } from '../dist/plot/geo/polyline.js'
import { licenceComments, licencesOf } from './licences.js'

const { resolve } = createRequire(import.meta.url)
const atlas = resolve('world-atlas/countries-10m.json')

function writeModule(name, values, banner = '') {
  const lines = Object.entries(values).map(
    ([key, value]) => `export const ${key} = ${JSON.stringify(value)}\n`,
  )
  writeFileSync(`dist/inlined-${name}.js`, banner + lines.join(''))
}

function writeLand() {
  const topology = JSON.parse(readFileSync(atlas, 'utf8'))
  const { land, countries } = topology.objects
  const rings = feature(topology, land).features.flatMap(({ geometry }) =>
    geometry.coordinates.flat(),
  )
  const borders = mesh(topology, countries, (a, b) => a !== b).coordinates
  const encode = (line) => encodePolyline(line.flat(), LAND_STEP)
  const banner = `${licenceComments({ moduleIds: [atlas] })}\n`
  writeModule('land', { COASTS: rings.map(encode), BORDERS: borders.map(encode) }, banner)
}

/** protomaps-leaflet imports these for its own styles and file format, which the map does not use. */
const UNUSED = {
  '@protomaps/basemaps': 'export const namedFlavor = undefined',
  pmtiles: 'export const PMTiles = undefined',
}

const leaveOutUnused = {
  name: 'leave-out-unused',
  resolveId: (id) => (id in UNUSED ? `\0${id}` : null),
  load: (id) => UNUSED[id.slice(1)],
}

async function writePage() {
  const { output } = await build({
    input: 'lib/plot/page/main.ts',
    platform: 'browser',
    plugins: [leaveOutUnused],
    write: false,
    output: { format: 'iife', minify: true, comments: false },
  })
  const script = output[0].code
  // Leaflet's style names images, for controls that the map does not have.
  const leaflet = readFileSync(resolve('leaflet/dist/leaflet.css'), 'utf8').replace(
    /url\(.*?\)/g,
    'none',
  )
  const css = leaflet + readFileSync('lib/plot/page/page.css', 'utf8')
  const style = transformSync(css, { loader: 'css', minify: true }).code
  const licences = licencesOf([...output[0].moduleIds, atlas]).join('\n')
  if (/<\/?script|<\/style|<!--/i.test(script + style + licences)) {
    throw new Error('the map has text that would end its element early')
  }
  writeModule('map-page', {
    SCRIPT: script,
    SCRIPT_HASH: createHash('sha256').update(script).digest('base64'),
    STYLE: style,
    LICENCES: licences,
  })
}

writeLand()
await writePage()
