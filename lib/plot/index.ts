/** The entry `udc-stream/plot`: covers as an interactive map, an SVG picture or GeoJSON polygons. */

export { discPolygon, plotMap, plotSvg } from './plot.js'
export type { PlotOptions } from './plot.js'
export type { DiscGeometry } from './geo/polygons.js'
