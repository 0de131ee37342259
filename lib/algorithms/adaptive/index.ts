import { integerIn } from '../../validation.js'
import type { Algorithm } from '../algorithm.js'
import type { AccuracyOptions } from '../options.js'
import type { Settings } from '../settings.js'
import { AdaptiveState } from './adaptive-state.js'

export const adaptive: Algorithm<AdaptiveState, Settings & AccuracyOptions> = {
  scope: 'every problem in two dimensions and on the sphere',
  serves: ({ dimensions }) => dimensions === 2,
  tuning: ({ windowSize, maxBytes }) => ({
    // Larger windows lose less at their borders, and smaller ones make a larger sample.
    windowSize:
      integerIn('windowSize', windowSize, 1, 32) ??
      (maxBytes >= 2 ** 21 ? 16 : maxBytes >= 2 ** 18 ? 8 : 4),
  }),
  create: (settings) => new AdaptiveState(settings),
  prefilter: (state) => ({
    get threshold() {
      return state.bar
    },
    apply: (...args) => state.sift(...args),
  }),
}
