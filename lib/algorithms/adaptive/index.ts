/**
 * The default algorithm. It follows the shifting framework of Liaw, Liu and Reiss (windows, a hash
 * sample of them, a summary and a solver for each), but it proves a bracket for the input at hand
 * where theirs promise a ratio for any input. `state/` is what it remembers of the points, and
 * `solve/` turns that into an answer. docs/adaptive.md describes both.
 */

import { integerIn } from '../../validation.js'
import type { Algorithm } from '../algorithm.js'
import type { AccuracyOptions } from '../options.js'
import type { Settings } from '../settings.js'
import { AdaptiveState } from './adaptive-state.js'
import { defaultWindowSize, MAX_WINDOW_SIZE } from './state/format.js'
import { WindowLayout } from './state/layout.js'

export const adaptive: Algorithm<AdaptiveState, Settings & AccuracyOptions> = {
  scope: 'every problem in two dimensions and on the sphere',
  serves: ({ dimensions }) => dimensions === 2,
  tuning: ({ windowSize, maxBytes }) => ({
    windowSize:
      integerIn('windowSize', windowSize, 1, MAX_WINDOW_SIZE) ?? defaultWindowSize(maxBytes),
  }),
  create: (settings, format = 2) => new AdaptiveState(settings, format),
  maxExactPoints: (settings) => WindowLayout.of(settings, 2).maxExactPoints,
  prefilter: (state) => state.prefilter(),
}
