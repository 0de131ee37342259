// The street map, with tiles from a server on loopback.
import { once } from 'node:events'
import { createServer } from 'node:http'
import { plotMap } from 'udc-stream/plot'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { fromGeojsonVt } from 'vt-pbf'
import { COLOURS } from '../../../lib/plot/colours.js'
import { executablePath } from '../../support/chromium.js'
import { scratch } from '../../support/scratch.js'
import { eventually, useBrowser } from './support.js'

const { write } = scratch()
const OSLO = [10.75, 59.91]
const pageWith = (options, centre = OSLO) => plotMap([], [centre], { radius: '900m', ...options })

const RASTER_TILE = '<svg xmlns="http://www.w3.org/2000/svg" width="256" height="256"/>'

/** In the OpenMapTiles schema: water in the northern quarter, and a named road across the middle. */
const ROAD = {
  type: 2,
  geometry: [
    [
      [0, 2300],
      [4096, 2300],
    ],
  ],
  tags: { class: 'primary', name: 'Storgata' },
}
const WATER = {
  type: 3,
  geometry: [
    [
      [0, 0],
      [4096, 0],
      [4096, 1024],
      [0, 1024],
      [0, 0],
    ],
  ],
  tags: {},
}
const VECTOR_TILE = fromGeojsonVt({
  water: { features: [WATER] },
  transportation: { features: [ROAD] },
  transportation_name: { features: [ROAD] },
})

/** The column and row of the tile that holds a place, by the usual numbering of web maps. */
function tileOf([lon, lat], zoom) {
  const radians = (lat * Math.PI) / 180
  const row = (1 - Math.log(Math.tan(radians) + 1 / Math.cos(radians)) / Math.PI) / 2
  return [(lon + 180) / 360, row].map((share) => share * 2 ** zoom)
}

describe.skipIf(!executablePath)('the street map', () => {
  const open = useBrowser()
  let server, origin, served
  const referers = []

  beforeAll(async () => {
    server = createServer(({ url, headers }, response) => {
      const send = (type, body, more) =>
        response
          .writeHead(200, { 'content-type': type, 'access-control-allow-origin': '*', ...more })
          .end(body)
      if (url === '/') return send('text/html', served, { 'referrer-policy': 'no-referrer' })
      referers.push(headers.referer)
      if (url.startsWith('/raster/')) return send('image/svg+xml', RASTER_TILE)
      if (url.startsWith('/vector/')) return send('application/x-protobuf', VECTOR_TILE)
      if (url !== '/planet') return response.writeHead(404).end()
      const tiles = [`${origin}/vector/{z}/{x}/{y}.pbf`]
      send('application/json', JSON.stringify({ tilejson: '3.0.0', tiles, maxzoom: 14 }))
    })
    await once(server.listen(0, '127.0.0.1'), 'listening')
    origin = `http://127.0.0.1:${server.address().port}`
  })
  afterAll(() => server?.close())

  /** Turns the street map on, waits for all of it, and returns the paths that it requested. */
  async function turnOn(map) {
    expect(map.requests).toEqual([])
    await map.page.getByLabel('Street map').check()
    await map.page.locator('.leaflet-tile-loaded').first().waitFor()
    await eventually(() =>
      map.page.locator('.leaflet-tile:not(.leaflet-tile-loaded)').count(),
    ).toBe(0)
    return map.requests.splice(0).map((url) => url.replace(origin, ''))
  }

  test('loads only the tiles in view, under the right places, and credits them while it is on', async () => {
    const options = { tiles: `${origin}/raster/{z}/{x}/{y}`, attribution: '© <b>Us</b>' }
    const map = await open(write('map.html', await pageWith(options)))
    expect(await map.text('.leaflet-control-attribution')).not.toContain('Us')
    const paths = await turnOn(map)
    expect(paths.length).toBeLessThanOrEqual(5 * 4)
    expect(await map.text('.leaflet-control-attribution')).toContain('© <b>Us</b>')

    // The disc is in the middle of the map, so that is where its centre must be on its tile.
    const [column, row] = tileOf(OSLO, 14)
    const src = `${origin}/raster/14/${Math.floor(column)}/${Math.floor(row)}`
    const tile = await map.page.locator(`img[src="${src}"]`).boundingBox()
    const view = await map.page.locator('#map').boundingBox()
    expect(Math.abs(tile.x + 256 * (column % 1) - view.x - view.width / 2)).toBeLessThan(2)
    expect(Math.abs(tile.y + 256 * (row % 1) - view.y - view.height / 2)).toBeLessThan(2)
    await eventually(() => map.colours([[0, 0]])).toEqual([COLOURS.disc])

    await map.page.getByLabel('Street map').uncheck()
    expect(await map.page.locator('.leaflet-tile').count()).toBe(0)
    expect(await map.text('.leaflet-control-attribution')).not.toContain('Us')
  })

  test('draws vector tiles from a TileJSON, with the names of streets', async () => {
    const map = await open(write('map.html', await pageWith({ tiles: `${origin}/planet` })))
    await map.page.evaluate(() => {
      const { prototype } = globalThis.CanvasRenderingContext2D
      const { fillText } = prototype
      globalThis.labels = []
      prototype.fillText = function (text, ...place) {
        globalThis.labels.push(text)
        fillText.call(this, text, ...place)
      }
    })
    // A vector tile is 512 pixels wide, so it is of one zoom less than the view.
    expect(await turnOn(map)).toEqual(
      expect.arrayContaining([
        '/planet',
        `/vector/13/${tileOf(OSLO, 13).map(Math.floor).join('/')}.pbf`,
      ]),
    )
    expect(await map.page.evaluate(() => globalThis.labels)).toContain('Storgata')
    const colours = await map.page
      .locator('canvas.leaflet-tile')
      .evaluateAll((tiles) =>
        tiles
          .map((tile) => tile.getContext('2d').getImageData(9, 9, 1, 1).data.slice(0, 3))
          .map((rgb) => `#${[...rgb].map((byte) => byte.toString(16)).join('')}`),
      )
    expect(new Set(colours)).toEqual(new Set([COLOURS.sea, COLOURS.land]))
  })

  test('wraps round the date line', async () => {
    const html = await pageWith({ tiles: `${origin}/raster/{z}/{x}/{y}` }, [180, -17])
    const paths = await turnOn(await open(write('map.html', html)))
    const columns = new Set(paths.map((path) => Number(path.split('/')[3])))
    expect(columns).toEqual(new Set([2 ** 15 - 2, 2 ** 15 - 1, 0, 1]))
  })

  test('takes the place of a polar map while it is on', async () => {
    const options = { radius: '1000km', tiles: `${origin}/raster/{z}/{x}/{y}` }
    const map = await open(write('map.html', await pageWith(options, [15, 78])))
    await turnOn(map)
    expect(await map.text('.message')).toMatch(/ends at 85°/)
    await map.click([0, 0])
    expect(await map.details()).toMatchObject({ Latitude: '78' })
    await map.page.getByLabel('Street map').uncheck()
    await eventually(() => map.colours([[0, 0]])).not.toEqual([null])
    expect(await map.page.locator('.message').isHidden()).toBe(true)
    map.requests.length = 0
  })

  test('sends a Referer from a web site, even one that is set to send none', async () => {
    served = await pageWith({ tiles: `${origin}/raster/{z}/{x}/{y}` })
    referers.length = 0
    await turnOn(await open(`${origin}/`))
    expect(new Set(referers)).toEqual(new Set([`${origin}/`]))
  })

  test.each(['/gone', '/gone/{z}/{x}/{y}.png', '/gone/{z}/{x}/{y}.pbf'])(
    'says so if %s cannot be loaded',
    async (path) => {
      const map = await open(write('map.html', await pageWith({ tiles: origin + path })))
      await map.page.getByLabel('Street map').click()
      await eventually(() => map.text('.message')).toMatch(/could not be loaded from 127.0.0.1/)
      await map.page.waitForLoadState('networkidle')
      await map.page.close()
      map.logs.length = map.requests.length = 0
    },
  )
})
