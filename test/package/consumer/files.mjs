import { sketchFiles } from 'udc-stream'

// A reading worker sends one message, so this counts those that did their work.
let reports = 0
process.on('worker', (worker) => worker.on('message', () => reports++))

sketchFiles('towns.csv', { radius: '25km', threads: 2 }).then(async (sketch) => {
  const { lower, upper } = await sketch.estimate()
  console.log(JSON.stringify({ points: sketch.points, lower, upper, reports }))
})
