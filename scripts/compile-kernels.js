// Compiles the kernels to WebAssembly, in a module that tsc, the tests and the bundle can all import.
import { rmSync, writeFileSync } from 'node:fs'
import asc from 'assemblyscript/asc'
import binaryen from 'assemblyscript/binaryen'

// This is the first step of a build. Chunks that an earlier build left would otherwise be packed.
rmSync('dist', { recursive: true, force: true })

/** Node 20 does not inline calls in WebAssembly, so every helper is inlined here. */
const inlineAll = {
  afterCompile(module) {
    binaryen.setAlwaysInlineMaxSize(10_000)
    module.runPasses(['inlining', 'inlining'])
  },
}

const source = 'lib/kernels/assembly/index.ts'
// Warning 112 is about vectors in exported functions, but only other kernels call those.
const flags =
  '-O3 --enable simd --runtime stub --noAssert --disableWarning 112 --outFile kernels.wasm'.split(
    ' ',
  )
let code
const { error } = await asc.main([source, ...flags], {
  stderr: process.stderr,
  transforms: [inlineAll],
  writeFile: (name, bytes) => void (code = Buffer.from(bytes).toString('base64')),
})
if (error) throw error
writeFileSync(
  'lib/kernels/code.ts',
  `// Compiled from ${source}.\nexport const CODE: string = '${code}'\n`,
)
