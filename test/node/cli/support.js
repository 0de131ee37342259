import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { fileURLToPath } from 'node:url'

export const UDC = fileURLToPath(new URL('../../../dist/cli/udc.js', import.meta.url))

/** Starts the command. `output` fills as it runs, and `result` resolves when it has ended. */
export function startUdc(args, cwd) {
  const child = spawn(process.execPath, [UDC, ...args], { cwd, timeout: 100_000 })
  const output = { stdout: '', stderr: '' }
  for (const name of Object.keys(output)) {
    child[name].setEncoding('utf8').on('data', (text) => (output[name] += text))
  }
  // The command may rightly end before it has read its input.
  child.stdin.on('error', () => {})
  const result = once(child, 'close').then(([status, signal]) => ({ status, signal, ...output }))
  return { child, output, result }
}

/** Runs the command to its end. */
export function runUdc(args, cwd, input = '') {
  const { child, result } = startUdc(args, cwd)
  child.stdin.end(input)
  return result
}

export function jsonLines(text) {
  return text
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line))
}
