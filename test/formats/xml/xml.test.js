import { describe, expect, test } from 'vitest'
import { parse } from '../../../lib/index.js'
import { cut, errorOf, pointsOf, read, readChunks } from '../read.js'

const GPX = `
<?xml version="1.0" encoding="ISO-8859-1"?>
<!-- It was <kml> once. -->
<gpx xmlns:g="urn:g">
  <metadata><name>Walk</name><bounds minlat="0" minlon="0" maxlat="9" maxlon="9"/></metadata>
  <wpt lat="2" lon="1"><ele>10</ele><name>Café &amp; <![CDATA[<bar>]]></name></wpt>
  <rte><rtept lon="3" lat="4"/></rte>
  <trk><name>Monday</name><trkseg>
    <trkpt lat="6" lon="5"><time>2024-05-01T10:00:00Z</time><extensions><g:hr>90</g:hr></extensions></trkpt>
    <trkpt/>
  </trkseg></trk>
</gpx>`

const kml = (...placemarks) =>
  `<kml><Document>\n${placemarks.map((p) => `<Placemark>${p}</Placemark>`).join('\n')}</Document></kml>`
const point = (text) => `<Point><coordinates>${text}</coordinates></Point>`
const LINE = '<LineString><coordinates>0,0 1,1</coordinates></LineString>'
const TRACK = `<gx:Track><when>T1</when><when>T2</when><gx:coord>7 8 0</gx:coord>
  <gx:coord>9 10 0</gx:coord><Model/></gx:Track>`

describe('GPX', () => {
  test.each([1, 7, 1e6])('gives every kind of point, in chunks of %i bytes', async (size) => {
    expect(await readChunks(cut(GPX, [size]))).toMatchObject({
      coords: [1, 2, 3, 4, 5, 6],
      missing: 1,
      error: undefined,
      layout: { geographic: true },
    })
  })

  test('keeps the fields of a point, in the encoding that it declares', async () => {
    expect(await pointsOf(Buffer.from(GPX, 'latin1'), { keep: true })).toEqual([
      { lon: 1, lat: 2, ele: '10', name: 'Café & <bar>' },
      { lon: 3, lat: 4 },
      { lon: 5, lat: 6, time: '2024-05-01T10:00:00Z', hr: '90', track: 'Monday' },
    ])
    const utf16 = Buffer.from(`\ufeff${GPX.replace('ISO-8859-1', 'UTF-16')}`, 'utf16le')
    expect((await pointsOf(utf16, { keep: ['name'] }))[0].name).toBe('Café & <bar>')
  })

  test('has a height as its third dimension, and no other columns', async () => {
    expect(await pointsOf(GPX, { dimensions: 3 })).toEqual([[1, 2, 10]])
    expect(await pointsOf(GPX, { x: 'longitude', y: 'latitude' })).toHaveLength(3)
    expect(await errorOf(GPX, { x: 'lat', y: 'lon' })).toMatchObject({ option: 'x' })
  })

  test('names the line of a bad point, and of a cut', async () => {
    const bad = await read(GPX.replace('lat="4"', 'lat="4x"'))
    expect(bad).toMatchObject({ coords: [1, 2], error: { line: 7, column: 'lat' } })
    const truncated = await errorOf(GPX.slice(0, GPX.indexOf('<trk>')))
    expect(truncated).toMatchObject({ code: 'UDC_MALFORMED_INPUT', line: 8 })
  })

  test('is recognised below a long comment', async () => {
    expect(await pointsOf(GPX.replace('once.', 'once.\n'.repeat(300)))).toHaveLength(3)
  })

  test('is streamed', async () => {
    const parser = parse()
    parser.write('<gpx>\n<wpt lat="2" lon="1"/>\n')
    for await (const first of parser) return expect(first).toEqual({ lon: 1, lat: 2 })
  })
})

describe('KML', () => {
  test('gives points and tracks, but not the camera', async () => {
    const view = '<LookAt><longitude>50</longitude><latitude>50</latitude></LookAt>'
    const several = `<MultiGeometry>${point('3,4')}${point('\n 5, 6, 0\n')}</MultiGeometry>`
    expect(await read(kml(view + point('1,2,30'), several, TRACK, view))).toMatchObject({
      coords: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10],
      missing: 1,
      error: undefined,
    })
  })

  test('keeps fields, even those that follow the geometry', async () => {
    const data = `<ExtendedData><Data name="beds"><value>12</value></Data>
      <SchemaData><SimpleData name="ward">B</SimpleData></SchemaData></ExtendedData>`
    const input = kml(`<name>A</name>${point('1,2')}${data}`, `${TRACK}<name>B</name>`)
    expect(await pointsOf(input, { keep: true })).toEqual([
      { lon: 1, lat: 2, name: 'A', beds: '12', ward: 'B' },
      { lon: 7, lat: 8, name: 'B', time: 'T1' },
      { lon: 9, lat: 10, name: 'B', time: 'T2' },
    ])
  })

  test.each([
    [LINE, /"LineString" is not read/],
    [`<MultiGeometry>${point('3,4')}${LINE}</MultiGeometry>`, /"LineString" is not read/],
    [point('3,4 5,6'), /not one position/],
  ])('refuses or skips %s', async (placemark, message) => {
    const input = kml(point('1,2'), placemark)
    expect(await errorOf(input)).toMatchObject({ message: expect.stringMatching(message), line: 3 })
    expect(await read(input, { onInvalid: 'skip' })).toMatchObject({ coords: [1, 2], invalid: 1 })
  })

  test('says that a network link is not followed', async () => {
    const link = '<kml><NetworkLink><Link><href>other.kml</href></Link></NetworkLink></kml>'
    expect((await errorOf(link)).message).toMatch(/link to "other.kml" is not followed/)
  })
})

describe('limits', () => {
  const body = (name) => `<gpx><wpt lat="2" lon="1"><name>${name}</name></wpt></gpx>`
  const doubling = Array.from({ length: 40 }, (_, i) => `<!ENTITY e${i + 1} "&e${i};&e${i};">\n`)

  test.each([
    ['entities that double', `<!DOCTYPE gpx [<!ENTITY e0 "<a>">\n${doubling.join('')}]>`, '&e40;'],
    ['an external entity', '<!DOCTYPE gpx [<!ENTITY e SYSTEM "secret.txt">]>', '&e;'],
  ])('%s', async (_, doctype, name) => {
    const { coords, error } = await read(doctype + body(name))
    expect(error).toMatchObject({
      code: 'UDC_UNSUPPORTED_INPUT',
      message: expect.stringMatching(/declares entities/),
    })
    expect(coords).toEqual([])
  })

  test('an external DTD is ignored, so its entities are unknown', async () => {
    const doctype = '<!DOCTYPE gpx SYSTEM "gpx.dtd">'
    expect(await pointsOf(doctype + body('a'))).toHaveLength(1)
    expect((await errorOf(doctype + body('&e;'))).message).toMatch(/undefined entity/)
  })

  test.each([
    ['deep nesting', `<gpx>${'<a>'.repeat(300)}`],
    ['endless text', `<gpx><a>${'x'.repeat(9e6)}`],
    ['an endless comment', `<gpx><!--${'x'.repeat(9e6)}`],
  ])('%s', async (_, input) => {
    expect(await errorOf(input)).toMatchObject({ code: 'UDC_INPUT_LIMIT' })
  })
})
