import js from '@eslint/js'
import globals from 'globals'
import ts from 'typescript-eslint'

// Imports point down this list only, and the layers below the streams know nothing of Node.
const layers = [
  ['cli', 'kafka'],
  ['threads'],
  ['streams', 'input'],
  ['algorithms'],
  ['sketch', 'solvers'],
  ['geometry'],
]
const firstPortable = 3

const layering = layers.slice(1).map((folders, above) => {
  const banned = layers.slice(0, above + 1).flatMap((names) => names.map((name) => `**/${name}/*`))
  if (above + 1 >= firstPortable) banned.push('node:*', 'readable-stream')
  return {
    files: folders.map((folder) => `lib/${folder}/**`),
    rules: { 'no-restricted-imports': ['error', { patterns: banned }] },
  }
})

export default [
  { ignores: ['dist/', 'bench/data/', '**/*.wat.ts'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  ...ts.configs.recommended.map((config) => ({ ...config, files: ['**/*.ts'] })),
  {
    files: ['lib/**/*.ts'],
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
    },
  },
  ...layering,
]
