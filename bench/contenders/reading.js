// Reads a file into a sketch, with the start of the threads and their merge, but no solve.
import { sketchFiles } from 'udc-stream'

const { file, radius, threads } = JSON.parse(process.argv[2])

const start = performance.now()
await sketchFiles(file, { radius, threads })
console.log(JSON.stringify({ seconds: (performance.now() - start) / 1000 }))
