// Assembles the WebAssembly scanner into a module that tsc, the tests and the bundle can all import.
import { readFileSync, rmSync, writeFileSync } from 'node:fs'
import loadWabt from 'wabt'

// This is the first step of a build. Chunks that an earlier build left would otherwise be packed.
rmSync('dist', { recursive: true, force: true })

const source = 'lib/formats/numbers/pairs.wat'
const module = (await loadWabt()).parseWat(source, readFileSync(source, 'utf8'))
module.validate()
const code = Buffer.from(module.toBinary({}).buffer).toString('base64')
writeFileSync(
  `${source}.ts`,
  `// Assembled from ${source}.\nexport const CODE: string = '${code}'\n`,
)
