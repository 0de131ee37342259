// Makes a self-contained ES module of each dependency that does not survive bundling. As published,
// they call require() for Node's own modules, which a bundle in ESM cannot do, and highs looks for
// its WebAssembly in a file beside itself. Only bundlers take these copies, through the condition
// "module" under "imports" in package.json. Node loads the installed dependencies.
//
// The exception is d3-geo. Node takes its copy too, because plots use only a small part of it.
import { readFileSync } from 'node:fs'
import { createRequire, isBuiltin } from 'node:module'
import { gzipSync } from 'node:zlib'
import { build } from 'rolldown'
import { licenceComments } from './licences.js'

const { resolve } = createRequire(import.meta.url)
const wasm = gzipSync(readFileSync(resolve('highs/runtime'))).toString('base64')

/** The entry module of each copy. It exports only what lib/ imports from the dependency. */
const ENTRIES = {
  'readable-stream': "export { Readable, Transform } from 'readable-stream'",
  'd3-geo':
    "export { geoArea, geoEquirectangular, geoMercator, geoPath, geoStereographic } from 'd3-geo'",
  split2: "export { default } from 'split2'",
  yauzl: "export { default } from 'yauzl'",
  // This takes the CommonJS loader, because the ESM one fails without import.meta. That loader ignores
  // the option wasmBinary, so the module is handed over through Emscripten's own hook. Browsers get
  // this copy too, so it uses only what they have in common with Node.
  highs: `
    import load from ${JSON.stringify(resolve('highs'))}
    export default async function () {
      const gzipped = Uint8Array.from(atob('${wasm}'), (character) => character.charCodeAt(0))
      const bytes = new Blob([gzipped]).stream().pipeThrough(new DecompressionStream('gzip'))
      const module = await WebAssembly.compile(await new Response(bytes).arrayBuffer())
      return new Promise((resolve, reject) => {
        const instantiateWasm = (imports, done) => {
          WebAssembly.instantiate(module, imports).then((instance) => done(instance)).catch(reject)
        }
        load({ instantiateWasm }).then(resolve, reject)
      })
    }`,
}

/**
 * Supplies the entry module, and turns each require() of one of Node's modules into an import. In a
 * portable copy such a module is empty instead, because the code that uses it never runs.
 */
function virtualModules(entry, portable) {
  return {
    name: 'virtual-modules',
    resolveId(id, _importer, { kind }) {
      if (id === 'entry') return '\0entry'
      if (!isBuiltin(id)) return null
      return kind === 'require-call' ? `\0builtin:${id}` : { id, external: true }
    },
    load(id) {
      if (id === '\0entry') return entry
      if (!id.startsWith('\0builtin:')) return null
      if (portable) return 'module.exports = {}'
      const name = id.replace(/^\0builtin:(node:)?/, 'node:')
      return `import builtin from '${name}'; module.exports = builtin`
    },
  }
}

for (const [name, entry] of Object.entries(ENTRIES)) {
  const portable = name === 'highs'
  // Emscripten looks at `process` to find out whether it may use Node's modules.
  const define = { __dirname: "''", ...(portable && { 'globalThis.process': 'undefined' }) }
  await build({
    input: 'entry',
    // For the platform 'node' the output would call createRequire(import.meta.url).
    platform: 'neutral',
    resolve: { mainFields: ['main'] },
    plugins: [virtualModules(entry, portable)],
    transform: { define },
    output: { file: `dist/inlined-${name}.js`, minify: true, postBanner: licenceComments },
  })
}
