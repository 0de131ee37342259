import type { Settings } from '../../algorithms/settings.js'
import { invalidOption, UdcError } from '../../errors.js'
import { checkNames, resolveSettings, type SketchOptions } from '../options.js'

/** Enough to keep sixteen million points exactly for a cover, or eight million with their weights. */
export const DEFAULT_MAX_BYTES = 256 * 2 ** 20

/** Refuses the options of a sketch that placing discs has no use for. */
export function checkPlacing(options: SketchOptions, own?: object): void {
  checkNames(options, own)
  const { algorithm = 'adaptive', problem = 'cover' } = options
  if (algorithm !== 'adaptive')
    throw invalidOption('algorithm', "'adaptive' for a cover", algorithm)
  if (problem !== 'cover') throw invalidOption('problem', "'cover' for a cover", problem)
}

/** The settings for a plan or a smallest radius. */
export function sitingSettings(options: SketchOptions, own: object): Settings {
  checkPlacing(options, own)
  if (options.restore !== undefined) {
    const message =
      'restore cannot be used here, because a snapshot keeps neither weights nor the points themselves'
    throw new UdcError('UDC_INVALID_OPTION', message, { option: 'restore' })
  }
  const settings = resolveSettings(
    { ...options, maxBytes: options.maxBytes ?? DEFAULT_MAX_BYTES },
    own,
  )
  if (settings.dimensions !== 2)
    throw invalidOption('dimensions', '2 for a cover', settings.dimensions)
  return settings
}
