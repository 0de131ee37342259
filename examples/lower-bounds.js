// The two inputs by which Liaw, Liu and Reiss show that one pass in small space cannot be exact.
// Alice streams a point for each of her set bits. Bob then adds points that make the optimum depend
// on one of those bits. A sketch of 2^19 bits cannot recall 2^20 bits, so its bracket must allow for
// both values of that bit.
import { createSketch } from 'udc-stream'

const COPIES = 256
const BITS = 4096
const ASKED = 1234

const step = (2 * Math.PI) / BITS
const polar = (length, j) => [length * Math.cos(j * step), length * Math.sin(j * step)]

const constructions = [
  {
    title: 'On a line: 2 intervals or 3',
    options: { dimensions: 1, radius: 1 },
    algorithms: ['intervals', 'lattice'],
    alice: (j) => [j / BITS],
    bob: [[(ASKED - 0.5) / BITS - 2], [(ASKED + 0.5) / BITS + 2]],
    optimum: (bit) => 2 + bit,
  },
  {
    title: 'On a circle: 1 disc or 2',
    options: { radius: 2 },
    algorithms: ['adaptive', 'coreset', 'lattice'],
    alice: (j) => polar(1, j),
    bob: [polar((1 + Math.cos(step)) / 2 - 4, ASKED)],
    optimum: (bit) => 1 + bit,
  },
]

for (const { title, options, algorithms, alice, bob, optimum } of constructions) {
  console.log(`${title}, in each of ${COPIES} copies`)
  for (const algorithm of algorithms) {
    for (const bit of [0, 1]) {
      const sketch = createSketch({ ...options, algorithm, maxBytes: '64KiB', effort: 'fast' })
      const add = (copy, [x, ...rest]) => sketch.add([x + 20.3 * copy, ...rest])
      for (let copy = 0; copy < COPIES; copy++) {
        for (let j = 0; j < BITS; j++) {
          if (j === ASKED ? bit : Math.random() < 0.5) add(copy, alice(j))
        }
      }
      for (let copy = 0; copy < COPIES; copy++) for (const point of bob) add(copy, point)
      const { lower, upper } = await sketch.estimate()
      console.log(`  ${algorithm}, bit ${bit}: ${lower} ≤ ${COPIES * optimum(bit)} ≤ ${upper}`)
    }
  }
}
