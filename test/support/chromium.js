// Finds and starts Chromium. Without it the tests that need it skip, which under CI is a failure.
import { existsSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { chromium } from 'playwright-core'

export const executablePath = (process.env.PATH ?? '')
  .split(delimiter)
  .map((folder) => join(folder, 'chromium'))
  .find(existsSync)

if (!executablePath && !process.env.CI) {
  process.stderr.write('Skipped: the browser tests need chromium on the PATH\n')
}

/** No name resolves in this browser, so a page can reach only a server on loopback. */
export function launchChromium() {
  const offline = '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1'
  const args = ['--disable-gpu', '--disable-quic', '--no-proxy-server', offline]
  return chromium.launch({ executablePath, args })
}
