// The formats that are XML documents of longitudes and latitudes: GPX and KML. They are recognised
// by their root element, and are streamed.

import type { Format, Head, Output } from '../format.js'
import type { ReadSettings } from '../settings.js'
import type { XmlHandler } from './parser.js'

const HANDLERS = {
  gpx: async (output: Output): Promise<XmlHandler> =>
    new (await import('./gpx.js')).GpxHandler(output.collector),
  kml: async (output: Output): Promise<XmlHandler> =>
    new (await import('./kml.js')).KmlHandler(output.collector, output.archives > 0),
}

/** Declarations, comments and tags, each of which starts with one of these. */
const MARKUP = /<!--.*?(?:-->|$)|<[?!]|<(?:[\w.-]+:)?([\w.-]+)(?=[\s/>])/gs

export const xml: Format = {
  names: [],

  detect(head, settings) {
    const { text, extent } = head
    if (!/^\s*<(?:[?!]|(?:\w+:)?(?:gpx|kml)\b)/.test(text)) return undefined
    const root = [...text.matchAll(MARKUP)].find((match) => match[1])
    if (!root && extent !== 'all') return 'undecided'
    // Entities may hide the root element. The parser refuses them before it reaches any.
    const format = text.slice(0, root?.index).includes('<!ENTITY') ? 'kml' : root?.[1]
    if (format !== 'gpx' && format !== 'kml') return undefined
    return async (output) => {
      const { XmlReader } = await import('./parser.js')
      const { checkFixedColumns } = await import('./fields.js')
      checkFixedColumns(format, settings)
      const { dimensions, file } = settings
      const columns =
        format === 'gpx' ? ['lon', 'lat', 'ele'].slice(0, dimensions) : ['coordinates']
      const geographic = dimensions === 2
      output.announce({ format, columns, dimensions, geographic, ...head.start, splittable: false })
      const encoding = declaredEncoding(head, settings)
      return new XmlReader(await HANDLERS[format](output), {
        file,
        encoding,
        afterStep: () => output.flush(),
      })
    }
  },
}

/** The encoding that the document names, unless its bytes have been turned into UTF-8 already. */
function declaredEncoding({ text, start }: Head, { encoding }: ReadSettings): string | undefined {
  const label = /^\s*<\?xml[^>]*\sencoding\s*=\s*["']([\w.-]+)/.exec(text)?.[1]
  if (!label || encoding || start.dataStart > 0) return undefined
  try {
    const { encoding: name } = new TextDecoder(label)
    return name.startsWith('utf') ? undefined : name
  } catch {
    // The coordinates are the same in an encoding that is not known.
    return undefined
  }
}
