/**
 * The colours of all drawings. Things that must be told apart also differ in size, shape or dashes,
 * for readers who do not see every colour.
 */
export const COLOURS = {
  disc: '#2563eb',
  existing: '#0f8a6c',
  covered: '#1f2937',
  uncovered: '#e8480c',
  site: '#7c3aed',
  sea: '#dce8f0',
  land: '#fbfaf6',
  coast: '#a9bccb',
  border: '#cdc8bd',
}
