import { expect, test } from 'vitest'
import { cover } from '../../../lib/core.js'
import { times } from '../../support/inputs.js'

test.each([{ radius: '1km' }, { radius: 0.03 }, { radius: 0.03, metric: 'l1' }])(
  'the centre of a lone point is that point, to the last digit: %j',
  async (options) => {
    const points = times(200, (i) => [(115 + 7 * i) / 10, (481 - 3 * i) / 10])
    const { centres } = await cover(points, options)
    expect(centres.map(String).sort()).toEqual(points.map(String).sort())
  },
)
