// The modules that scripts/inline-map.js writes to dist/. "imports" in package.json leads to them.

/** Natural Earth at 1:10 million. Each line is an encoded polyline of longitudes and latitudes. */
declare module '#land' {
  export const COASTS: string[]
  export const BORDERS: string[]
}

/** The parts of the interactive map that are the same for every cover. */
declare module '#map-page' {
  export const SCRIPT: string
  /** The SHA-256 of the script in base64, for the page's content security policy. */
  export const SCRIPT_HASH: string
  export const STYLE: string
  export const LICENCES: string
}
