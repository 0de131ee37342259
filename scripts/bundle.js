// Replaces the compiled entry points with bundles. Loading a hundred modules would take longer than
// a small job does, and V8 optimises a hot loop better within one module than across several.
import { chmodSync, readFileSync } from 'node:fs'
import { isAbsolute, resolve } from 'node:path'
import { build } from 'rolldown'

const manifest = JSON.parse(readFileSync('package.json', 'utf8'))

/**
 * Left to itself, the bundler makes a chunk for each set of modules that the same parts of the
 * package share, and a command then loads dozens. So each of these modules goes into one chunk with
 * all that it imports statically, apart from what an earlier chunk has taken.
 */
const CHUNKS = {
  // Plans need the weights in browsers too, so those must not end up in a chunk that imports Node.
  core: ['dist/api/sketch.js', 'dist/api/siting/weights.js'],
  reading: ['dist/node/threads/index.js'],
  centres: ['dist/plot/centres.js'],
  'plot-flags': ['dist/node/cli/plot-flags.js'],
}

const SHARED = {
  platform: 'node',
  external: (id) => !id.startsWith('.') && !isAbsolute(id),
}

const OUTPUT = {
  // The declarations keep the comments for editors, so Node need not read them at every start.
  comments: { jsdoc: false },
  // These aliases lead Node to a dependency, and a bundler to the copy that inline.js makes.
  paths: (id) => (`#${id}` in manifest.imports ? `#${id}` : id),
}

// This entry also runs in browsers. It is bundled apart, or it would share chunks that import Node.
await build({ ...SHARED, input: 'dist/plot/index.js', output: { ...OUTPUT, file: 'dist/plot.js' } })

await build({
  ...SHARED,
  input: {
    index: 'dist/index.js',
    core: 'dist/core.js',
    'kafka/index': 'dist/node/kafka/index.js',
    'cli/udc': 'dist/node/cli/udc.js',
    // A worker's script must lie beside the code that starts it, which is bundled into dist/ itself.
    'udc-read-worker': 'dist/node/threads/udc-read-worker.js',
    'udc-solve-worker': 'dist/node/threads/udc-solve-worker.js',
  },
  output: {
    ...OUTPUT,
    dir: 'dist',
    chunkFileNames: 'bundled-[name].js',
    codeSplitting: {
      groups: Object.entries(CHUNKS).map(([name, paths]) => ({
        name,
        test: (id) => paths.some((path) => id === resolve(path)),
      })),
    },
  },
})

// npx makes the command executable only when it first links it, and each build writes the file anew.
chmodSync(manifest.bin.udc, 0o755)
