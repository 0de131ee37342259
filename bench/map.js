// node bench/map.js MAP.html...
// Opens maps in Chromium without a GPU, and prints the CPU time of the page's thread for each action.
import { statSync } from 'node:fs'
import { pathToFileURL } from 'node:url'
import { launchChromium } from '../test/support/chromium.js'

/** Long enough for Leaflet's animations to end. */
const SETTLE_MS = 700
const ZOOM_STEPS = 6

async function measure(browser, file) {
  const page = await browser.newPage({ viewport: { width: 1360, height: 820 } })
  // The clock belongs to the process, so the process for files is started before it is read.
  await page.goto(import.meta.url)
  const session = await page.context().newCDPSession(page)
  await session.send('Performance.enable')
  async function clock() {
    const { metrics } = await session.send('Performance.getMetrics')
    return 1000 * metrics.find(({ name }) => name === 'ThreadTime').value
  }
  async function time(action) {
    const started = await clock()
    await action()
    await page.waitForTimeout(SETTLE_MS)
    return Math.round((await clock()) - started)
  }
  const load = await time(() => page.goto(pathToFileURL(file).href))
  const slider = page.getByRole('slider')
  const slide = (await slider.count()) > 0 ? await time(() => slider.press('ArrowLeft')) : ''
  const zooms = []
  await page.locator('#map').focus()
  while (zooms.length < ZOOM_STEPS) zooms.push(await time(() => page.keyboard.press('+')))
  const click = await time(() => page.mouse.click(860, 410))
  await page.close()
  return [file, (statSync(file).size / 1e6).toFixed(1), load, Math.max(...zooms), slide, click]
}

const browser = await launchChromium()
console.log('| map | MB | load, ms | slowest zoom | slider | click |\n|---|---|---|---|---|---|')
try {
  for (const file of process.argv.slice(2)) {
    console.log(`| ${(await measure(browser, file)).join(' | ')} |`)
  }
} finally {
  await browser.close()
}
