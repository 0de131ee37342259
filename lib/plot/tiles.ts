/** Where the street map comes from. */

import { invalidOption } from '../errors.js'

export interface TileSource {
  /** A template with {z}, {x} and {y}, or the address of a TileJSON document. */
  url: string
  /** The pieces of the credit line. Some are links. */
  credits: { text: string; href?: string }[]
}

const OPENSTREETMAP = {
  text: '© OpenStreetMap contributors',
  href: 'https://www.openstreetmap.org/copyright',
}

/**
 * OpenStreetMap's own tile servers demand a Referer header, which a page that is opened from a file
 * cannot send. OpenFreeMap asks for no header and no key, only for these credits.
 */
const OPENFREEMAP: TileSource = {
  url: 'https://tiles.openfreemap.org/planet',
  credits: [
    { text: 'OpenFreeMap', href: 'https://openfreemap.org' },
    { text: '© OpenMapTiles', href: 'https://www.openmaptiles.org/' },
    OPENSTREETMAP,
  ],
}

/** What Leaflet fills in: the tile, its row counted from the south, a subdomain, and "@2x". */
const PLACEHOLDERS = /\{(?:[zxysr]|-y)\}/g

export function checkTiles(url: string | undefined): string | undefined {
  if (url === undefined) return url
  const filled = typeof url === 'string' ? url.replace(PLACEHOLDERS, '0') : ''
  const isComplete = filled === url || [/\{z\}/, /\{x\}/, /\{-?y\}/].every((part) => part.test(url))
  if (/^https?:\/\/[^{}]+$/i.test(filled) && URL.canParse(filled) && isComplete) return url
  const expected = 'an http or https URL, either with {z}, {x} and {y} or of a TileJSON document'
  throw invalidOption('tiles', expected, url)
}

/** Without an attribution, a provider is credited by the name of its host. */
export function tileSource(url?: string, attribution?: string): TileSource {
  if (url === undefined) return OPENFREEMAP
  if (attribution !== undefined) return { url, credits: [{ text: attribution }] }
  const host = hostOf(url)
  const isOpenStreetMap = /(?:^|\.)openstreetmap\.\w+$/.test(host)
  return { url, credits: [isOpenStreetMap ? OPENSTREETMAP : { text: `Tiles from ${host}` }] }
}

export function hostOf(url: string): string {
  return new URL(url.replace('{s}.', '')).host
}
