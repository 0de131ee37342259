import js from '@eslint/js'
import { createTypeScriptImportResolver } from 'eslint-import-resolver-typescript'
import importX from 'eslint-plugin-import-x'
import globals from 'globals'
import ts from 'typescript-eslint'

/** The layers of lib/ from the top down. A file may import from its own layer and those below. */
const LAYERS = [
  ['index.ts'],
  ['node'],
  ['plot'],
  ['formats'],
  ['core.ts'],
  ['api'],
  ['algorithms'],
  ['solver'],
  ['snapshot'],
  ['sketches'],
  ['geometry'],
  ['collections'],
  ['kernels'],
  ['runtime'],
  ['errors.ts', 'points.ts', 'bracket.ts', 'validation.ts'],
].map((names) => names.map((name) => `lib/${name}`))

/** The core and everything that it can import must also run in a browser. */
const NEEDS_NODE = LAYERS.slice(
  0,
  LAYERS.findIndex((layer) => layer.includes('lib/core.ts')),
).flat()

const zones = LAYERS.slice(1).map((layer, index) => ({
  target: layer,
  from: LAYERS.slice(0, index + 1).flat(),
  message: 'Imports point down the list of layers in eslint.config.js.',
}))

const NOT_PORTABLE = 'udc-stream/core can import this file, so it must also run in a browser.'
const nodeGlobals = Object.keys(globals.node).filter(
  (name) => !(name in globals['shared-node-browser']),
)

export default [
  { ignores: ['dist/', 'coverage/', 'bench/data/', 'lib/kernels/code.ts'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  ...ts.configs.recommended.map((config) => ({ ...config, files: ['**/*.ts'] })),
  {
    files: ['lib/**/*.ts'],
    plugins: { 'import-x': importX },
    settings: {
      'import-x/extensions': ['.ts'],
      'import-x/internal-regex': '^#',
      'import-x/parsers': { '@typescript-eslint/parser': ['.ts'] },
      'import-x/resolver-next': [createTypeScriptImportResolver()],
    },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      'import-x/no-restricted-paths': ['error', { basePath: import.meta.dirname, zones }],
      'import-x/no-cycle': ['error', { ignoreExternal: true, includeTypes: true }],
      'import-x/order': [
        'error',
        {
          alphabetize: { order: 'asc' },
          groups: ['builtin', ['external', 'internal'], 'parent', 'sibling'],
        },
      ],
      'no-restricted-properties': [
        'error',
        { property: '_readableState', message: 'Only lib/node/streams/pipes.ts may read it.' },
      ],
    },
  },
  { files: ['lib/node/streams/pipes.ts'], rules: { 'no-restricted-properties': 'off' } },
  // AssemblyScript has integers of 64 bits, so its long literals are exact.
  { files: ['lib/kernels/assembly/*.ts'], rules: { 'no-loss-of-precision': 'off' } },
  {
    files: ['lib/**/*.ts'],
    ignores: NEEDS_NODE.flatMap((path) => [path, `${path}/**`]),
    rules: {
      'import-x/no-nodejs-modules': 'error',
      // These dependencies import Node's modules.
      'no-restricted-imports': ['error', 'readable-stream', 'split2', 'commander'],
      'no-restricted-globals': [
        'error',
        {
          globals: nodeGlobals.map((name) => ({ name, message: NOT_PORTABLE })),
          checkGlobalObject: true,
        },
      ],
    },
  },
]
