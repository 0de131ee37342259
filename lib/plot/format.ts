/** Writes counts for people to read, in plots and in the command's messages. */

/** Writes 1234567 as "1,234,567". `toLocaleString` would spend time on loading a locale. */
export function formatInteger(value: number): string {
  return String(value).replace(/\B(?=(\d{3})+$)/g, ',')
}

/** Writes a count with its noun, as in "1 disc" or "1,200 discs". */
export function formatCount(count: number, noun: string): string {
  return `${formatInteger(count)} ${noun}${count === 1 ? '' : 's'}`
}
