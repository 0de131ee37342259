// Replaces the compiled entry points with bundles. Loading a hundred modules would take longer than
// a small job does, and V8 optimises a hot loop better within one module than across several.
import { isAbsolute } from 'node:path'
import { build } from 'rolldown'

await build({
  input: {
    index: 'dist/index.js',
    'kafka/index': 'dist/kafka/index.js',
    'cli/udc': 'dist/cli/udc.js',
    // A worker is found by a path beside the code that starts it.
    'read-worker': 'dist/threads/read-worker.js',
    'solve-worker': 'dist/threads/solve-worker.js',
  },
  platform: 'node',
  external: (id) => !id.startsWith('.') && !isAbsolute(id),
  output: { dir: 'dist', chunkFileNames: 'bundled-[name].js' },
})
