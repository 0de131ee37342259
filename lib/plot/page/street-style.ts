/**
 * Draws vector tiles in the OpenMapTiles schema (https://openmaptiles.org/schema/). The style is pale,
 * so that the cover stands out, and it names the streets and places.
 */

import type { GridLayer } from 'leaflet'
import { CenteredTextSymbolizer, exp, GeomType, leafletLayer } from 'protomaps-leaflet'
import { LineLabelSymbolizer, LineSymbolizer, PolygonSymbolizer } from 'protomaps-leaflet'
import type { Filter, LabelRule, PaintRule } from 'protomaps-leaflet'
import { COLOURS } from '../colours.js'

const ofClass =
  (...classes: string[]): Filter =>
  (_, { props }) =>
    classes.includes(String(props.class))

function area(dataLayer: string, fill: string, filter?: Filter, minzoom?: number): PaintRule {
  return { dataLayer, filter, minzoom, symbolizer: new PolygonSymbolizer({ fill }) }
}

/** `widths` pairs some zooms with the line's width in pixels there. It shows from the first. */
function line(dataLayer: string, color: string, filter: Filter, widths: number[][]): PaintRule {
  return {
    dataLayer,
    minzoom: widths[0][0],
    // The layer of roads also holds squares and piers, as polygons.
    filter: (zoom, feature) => feature.geomType === GeomType.Line && filter(zoom, feature),
    symbolizer: new LineSymbolizer({
      color,
      width: exp(1.5, widths),
      lineCap: 'round',
      lineJoin: 'round',
    }),
  }
}

function road(color: string, classes: string[], from: number, widest: number): PaintRule {
  return line('transportation', color, ofClass(...classes), [
    [from, 0.7],
    [19, widest],
  ])
}

const isBorder: Filter = (_, { props }) => Number(props.admin_level) <= 4 && props.maritime !== 1

const PAINT_RULES = [
  area('landcover', '#eaf0e2', ofClass('wood', 'grass')),
  area('water', COLOURS.sea),
  line('waterway', COLOURS.sea, () => true, [
    [9, 1],
    [19, 10],
  ]),
  area('building', '#efece4', undefined, 15),
  line('boundary', COLOURS.border, isBorder, [
    [0, 0.7],
    [12, 1.5],
  ]),
  road('#e6e2d8', ['path', 'track', 'service'], 15, 6),
  road('#c9c6c0', ['rail', 'transit'], 11, 3),
  road('#e2ddd1', ['minor'], 13, 18),
  road('#dbd5c6', ['secondary', 'tertiary'], 10, 24),
  road('#d6cbb0', ['primary', 'trunk', 'motorway'], 6, 30),
]

const HALO = { stroke: '#fff', width: 2 }

function place(classes: string[], font: string, minzoom: number, maxzoom: number): LabelRule {
  return {
    dataLayer: 'place',
    minzoom,
    maxzoom,
    filter: ofClass(...classes),
    sort: (a, b) => Number(a.rank ?? 99) - Number(b.rank ?? 99),
    symbolizer: new CenteredTextSymbolizer({
      ...HALO,
      fill: '#57534e',
      font: `${font} sans-serif`,
    }),
  }
}

/** Where labels collide, the earlier rule wins. */
const LABEL_RULES: LabelRule[] = [
  place(['country'], '600 12px', 2, 6),
  place(['city'], '600 13px', 4, 14),
  place(['town'], '12px', 8, 15),
  place(['village', 'suburb', 'quarter', 'neighbourhood', 'hamlet'], '11px', 11, 16),
  {
    dataLayer: 'transportation_name',
    minzoom: 14,
    filter: (_, { geomType }) => geomType === GeomType.Line,
    symbolizer: new LineLabelSymbolizer({ ...HALO, fill: '#57534e', font: '11px sans-serif' }),
  },
]

/** `maxDataZoom` is the deepest zoom that the provider has. Deeper views are drawn from that one. */
export function vectorLayer(url: string, maxDataZoom = 14): GridLayer {
  const style = { paintRules: PAINT_RULES, labelRules: LABEL_RULES, backgroundColor: COLOURS.land }
  return leafletLayer({ ...style, url, maxDataZoom, attribution: '' }) as unknown as GridLayer
}
