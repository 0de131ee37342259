// The commands that errors suggest, for converting or unpacking a file that cannot be read as it is.
// They are written for a POSIX shell, and every name in them is quoted.

/** A command follows these words, and runs to the end of the message. */
export const BEFORE_COMMAND = 'with the command: '
/** What the command calls its standard input, which has no path. */
export const STANDARD_INPUT = 'standard input'

/** Gives the quoted path of the input, with some text before and after it. */
type PathWriter = (suffix?: string, prefix?: string) => string

/** Words a command. An input that has no path, or one that cannot be shown, is called FILE. */
export function command(write: (path: PathWriter) => string, file: string | undefined): string {
  const isUsable = file && file !== STANDARD_INPUT && !/\p{Cc}/u.test(file)
  // A tool would take `-x` for an option, and GDAL would take `PG:x` for a database.
  const needsFolder = isUsable && /^-|^\w{2,}:/.test(file)
  const path = isUsable ? `${needsFolder ? './' : ''}${file}` : 'FILE'
  return BEFORE_COMMAND + write((suffix = '', prefix = '') => quote(prefix + path + suffix))
}

/** Within single quotes a shell interprets nothing, so only a single quote needs care. */
function quote(text: string): string {
  return `'${text.replace(/\p{Cc}/gu, '\ufffd').replaceAll("'", "'\\''")}'`
}

/** For whatever GDAL reads. Its driver GeoJSONSeq also reprojects to longitude and latitude. */
export function convertGeodata(file: string | undefined, zipEntry?: string): string {
  const source = (path: PathWriter): string =>
    zipEntry === undefined ? path() : path(`}/${zipEntry}`, '/vsizip/{')
  const write = (path: PathWriter): string =>
    `ogr2ogr -f GeoJSONSeq ${path('.geojsonl')} ${source(path)}`
  return `GDAL converts it ${command(write, file)}`
}

/** For Arrow's two layouts, which pyarrow opens with `open_file` and `open_stream`. */
export function convertArrow(file: string | undefined, layout: 'file' | 'stream'): string {
  const program =
    'import sys, pyarrow.ipc as a, pyarrow.parquet as p; ' +
    `p.write_table(a.open_${layout}(sys.argv[1]).read_all(), sys.argv[2])`
  const write = (path: PathWriter): string =>
    `python3 -c '${program}' ${path()} ${path('.parquet')}`
  return `pyarrow converts it ${command(write, file)}`
}

export function convertWorkbook(file: string | undefined): string {
  const write = (path: PathWriter): string => `soffice --headless --convert-to xlsx ${path()}`
  return `save it as xlsx, which LibreOffice does ${command(write, file)}`
}
