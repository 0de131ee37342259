// A rule about imports reports nothing if its paths or its resolver are wrong. So each rule of
// eslint.config.js that guards the design is shown here to fire.
import { readdirSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { ESLint } from 'eslint'
import { expect, test } from 'vitest'

const cwd = fileURLToPath(new URL('../..', import.meta.url))
const eslint = new ESLint({ cwd })

/** The rules that the code would break if it were the content of that file. */
async function brokenRules(filePath, code) {
  const [{ messages }] = await eslint.lintText(code, { filePath })
  return messages.map(({ ruleId }) => ruleId)
}

const LAYERS = 'import-x/no-restricted-paths'
const NODE_MODULES = 'import-x/no-nodejs-modules'

test.each([
  ['lib/solver/new.ts', "export { cover } from '../api/cover.js'", LAYERS],
  ['lib/plot/new.ts', "export type { Parser } from '../node/streams/parse.js'", LAYERS],
  ['lib/core.ts', "export type { ReadOptions } from './formats/options.js'", LAYERS],
  ['lib/bracket.ts', "export const load = import('./runtime/scheduler.js')", LAYERS],
  ['lib/errors.ts', "export { oneOf } from './validation.js'", 'import-x/no-cycle'],
  ['lib/errors.ts', "export type { OptionChecks } from './validation.js'", 'import-x/no-cycle'],
  ['lib/api/new.ts', "export { join } from 'node:path'", NODE_MODULES],
  ['lib/core.ts', "export const load = import('fs')", NODE_MODULES],
  ['lib/api/new.ts', "export { Transform } from 'readable-stream'", 'no-restricted-imports'],
  ['lib/geometry/new.ts', 'export const bytes = Buffer.alloc(1)', 'no-restricted-globals'],
  ['lib/points.ts', 'export const { env } = globalThis.process', 'no-restricted-globals'],
  ['lib/runtime/new.ts', 'setImmediate(() => {})', 'no-restricted-globals'],
  ['lib/node/new.ts', 'export const a = process.stdin._readableState', 'no-restricted-properties'],
])('%s may not have: %s', async (file, code, rule) => {
  expect(await brokenRules(file, code)).toEqual([rule])
})

test('an import that points down is allowed, and so is Node above the core', async () => {
  const code = `export { oneOf } from '../validation.js'
    export { join } from 'node:path'
    export const bytes = Buffer.alloc(1)`
  expect(await brokenRules('lib/formats/new.ts', code)).toEqual([])
})

test('every file and folder of lib/ has a layer', async () => {
  for (const name of readdirSync(`${cwd}/lib`).filter((name) => name !== 'index.ts')) {
    const [file, top] = name.endsWith('.ts') ? [name, '.'] : [`${name}/new.ts`, '..']
    const rules = await brokenRules(`lib/${file}`, `export { parse } from '${top}/index.js'`)
    expect(rules, name).toContain(LAYERS)
  }
})
