// Loading a hundred modules would take the command longer than a small job does, so the build
// replaces its compiled entry point with a bundle. The library stays as tsc wrote it.
import { isAbsolute } from 'node:path'
import { build } from 'rolldown'

await build({
  // A worker is found by a path beside the code that starts it.
  input: ['dist/cli/udc.js', 'dist/threads/read-worker.js', 'dist/threads/solve-worker.js'],
  platform: 'node',
  external: (id) => !id.startsWith('.') && !isAbsolute(id),
  output: { dir: 'dist/cli', chunkFileNames: 'bundled-[name].js' },
})
