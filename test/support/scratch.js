import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { afterAll } from 'vitest'

/** A directory that lasts as long as the test file, and a function that writes a file in it. */
export function scratch() {
  const directory = mkdtempSync(join(tmpdir(), 'udc-test-'))
  afterAll(() => rmSync(directory, { recursive: true, force: true }))
  const write = (name, content) => {
    writeFileSync(join(directory, name), content)
    return join(directory, name)
  }
  return { directory, write }
}
