import { execFile } from 'node:child_process'

export const ENTRY = new URL('../../../dist/index.js', import.meta.url).href

/** Runs a command to its end. One that hangs is stopped, and has no status. */
export function execute(command, args, options) {
  return new Promise((resolve) => {
    execFile(command, args, { timeout: 40_000, ...options }, (error, stdout, stderr) =>
      resolve({ status: error ? error.code : 0, stdout, stderr }),
    )
  })
}

export const node = (args, options) => execute(process.execPath, args, options)

/** The flags that run `code` first. It may replace what `fs`, `os` and `threads` export. */
export function patching(code) {
  const module = `import fs from 'node:fs'
    import { syncBuiltinESMExports } from 'node:module'
    import os from 'node:os'
    import threads from 'node:worker_threads'
    ${code}
    syncBuiltinESMExports()`
  return ['--import', `data:text/javascript,${encodeURIComponent(module)}`]
}

/** A table of `count` distinct points. Each `shift` gives other points. */
export function tableOf(count, shift = 0) {
  const row = (_, i) => `${((i * 7919) % 100_003) / 8 + shift},${((i * 104_729) % 99_991) / 16}\n`
  return `x,y\n${Array.from({ length: count }, row).join('')}`
}
