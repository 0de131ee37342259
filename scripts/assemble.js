// Assembles the WebAssembly scanner into a module that tsc, the tests and the bundle can all import.
import { readFileSync, writeFileSync } from 'node:fs'
import loadWabt from 'wabt'

const source = 'lib/formats/numbers/pairs.wat'
const module = (await loadWabt()).parseWat(source, readFileSync(source, 'utf8'))
module.validate()
const code = Buffer.from(module.toBinary({}).buffer).toString('base64')
writeFileSync(
  `${source}.ts`,
  `// Assembled from ${source}.\nexport const CODE: string = '${code}'\n`,
)
