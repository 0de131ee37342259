// Opens maps in Chromium, and reads what they show from their pixels and their text.
import { readFileSync } from 'node:fs'
import { pathToFileURL } from 'node:url'
import { afterAll, afterEach, beforeAll, expect } from 'vitest'
import { launchChromium } from '../../support/chromium.js'

export const DESKTOP = { viewport: { width: 1270, height: 700 } }
export const PHONE = { viewport: { width: 390, height: 800 }, hasTouch: true, isMobile: true }

/**
 * Returns a function that opens a file or URL. After each test, the pages must have logged nothing and
 * requested nothing, apart from what the test has taken out of their `logs` and `requests`.
 */
export function useBrowser() {
  let browser
  const opened = []
  beforeAll(async () => (browser = await launchChromium()), 120_000)
  afterAll(() => browser?.close())
  afterEach(async () => {
    const maps = opened.splice(0)
    const left = maps.flatMap(({ logs, requests }) => [...logs, ...requests])
    await Promise.all(maps.map(({ page }) => page.close()))
    expect(left).toEqual([])
  })
  return async function open(path, device = DESKTOP) {
    const url = path.startsWith('http') ? path : pathToFileURL(path).href
    const map = new MapPage(await browser.newPage(device), url)
    opened.push(map)
    await map.page.goto(url)
    return map
  }
}

/** Retries until the page has caught up with what the test did. */
export const eventually = (read) => expect.poll(read, { timeout: 30_000 })

/** Positions are in pixels from the middle of the map, with y pointing up. */
class MapPage {
  logs = []
  requests = []

  constructor(page, url) {
    this.page = page
    page.on('console', (message) => this.logs.push(message.text()))
    page.on('pageerror', (error) => this.logs.push(error.message))
    page.on('request', (request) => request.url() !== url && this.requests.push(request.url()))
  }

  text(selector) {
    return this.page.locator(selector).innerText()
  }

  /** The count in each row of the legend, by its label. */
  async legend() {
    const rows = await this.page.locator('#legend label').allInnerTexts()
    return Object.fromEntries(rows.map((row) => row.trim().split('\n')))
  }

  /** The pixels that a metre, or a unit of the plane, takes according to the scale bar. */
  async scale() {
    const [length, unit] = (await this.text('#scale')).replaceAll(',', '').split(' ')
    const { width } = await this.page.locator('#scale').boundingBox()
    return width / (length * (unit === 'km' ? 1000 : 1))
  }

  async click([x, y], how = 'click') {
    const map = this.page.locator('#map')
    const { width, height } = await map.boundingBox()
    await map[how]({ position: { x: width / 2 + x, y: height / 2 - y } })
  }

  /** The rows of the open popup, with its title as `title`. */
  async details() {
    const popup = this.page.locator('.details').last()
    const cells = await popup.locator('th, td').allTextContents()
    const rows = cells.flatMap((name, i) => (i % 2 ? [] : [[name, cells[i + 1]]]))
    return { title: await popup.locator('h2').textContent(), ...Object.fromEntries(rows) }
  }

  async download(label) {
    const started = this.page.waitForEvent('download')
    await this.page.getByRole('button', { name: label, exact: true }).click()
    return readFileSync(await (await started).path(), 'utf8')
  }

  /** The colours at some positions of the canvas in a pane, as #rrggbb, or null where it is clear. */
  colours(positions, pane = 'overlay') {
    return this.page.locator(`.leaflet-${pane}-pane canvas`).evaluate((canvas, positions) => {
      const { width, height } = canvas
      // Chromium logs a warning if the same canvas is read twice, so this reads a copy.
      const copy = new globalThis.OffscreenCanvas(width, height).getContext('2d')
      copy.drawImage(canvas, 0, 0)
      const { data } = copy.getImageData(0, 0, width, height)
      return positions.map(([x, y]) => {
        const at = 4 * (Math.floor(height / 2 - y) * width + Math.floor(width / 2 + x))
        const hex = [...data.slice(at, at + 3)].map((byte) => byte.toString(16).padStart(2, '0'))
        return data[at + 3] === 0 ? null : `#${hex.join('')}`
      })
    }, positions)
  }

  async isPainted(positions) {
    return (await this.colours(positions)).map((colour) => colour !== null)
  }
}
