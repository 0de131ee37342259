import { expect, test } from 'vitest'
import { runTaskNow } from '../../../lib/runtime/scheduler.js'
import { NeighbourIndex } from '../../../lib/solver/spatial/neighbour-index.js'
import { Rim } from '../../../lib/solver/spatial/rim.js'
import { blob, randomFrom, times } from '../../support/inputs.js'
import { globe, plane } from '../../support/worlds.js'
import { embed } from '../support.js'

test.each([plane('l2'), plane('linf'), globe(1e6, [100, 80])])(
  '$name: between any two events the walk holds just the items within reach',
  (world) => {
    const random = randomFrom(1)
    const { shape, items } = embed(world, blob(world, world.origin, 40, 1.5, random))
    const index = runTaskNow(NeighbourIndex.of(shape, items))
    index.slack.set(times(index.size, () => 0.6 * random()))
    const reaches = index.slack.map((slack) => 0.7 + slack)
    const everyItem = { values: Int32Array.from(reaches.keys()), length: index.size }
    const rim = new Rim(index)
    const centre = new Float64Array(3)
    for (let pivot = 0; pivot < index.size; pivot++) {
      const others = [...reaches.keys()].filter((item) => item !== pivot)
      rim.start(pivot, reaches[pivot])
      rim.findArcs(everyItem, 0.7, 1)
      expect(rim.count).toBeGreaterThan(0)
      const held = new Set(rim.heldAtStart.view())
      for (let at = 0; at < rim.count; at++) {
        const angle = ((at > 0 ? rim.angles[at - 1] : 0) + rim.angles[at]) / 2
        rim.placeAt(angle, centre)
        const distance = (item) => Math.sqrt(index.distance2(item, ...centre))
        expect(distance(pivot)).toBeCloseTo(reaches[pivot], 9)
        expect(rim.angleTowards(centre)).toBeCloseTo(angle, 9)
        const within = others.filter((item) => distance(item) <= reaches[item])
        expect([...held].sort((a, b) => a - b).join()).toBe(within.join())
        if (rim.events[at] >= 0) held.add(rim.events[at])
        else held.delete(~rim.events[at])
      }
    }
  },
)
