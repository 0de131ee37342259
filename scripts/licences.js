// Finds the licences of the packages that the build copies code or data from.
import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'

/** The name, version and licence of each package that one of these files is in. */
export function licencesOf(paths) {
  const inPackage = /^.*node_modules[\\/](?:@[^\\/]+[\\/])?[^\\/]+/
  const folders = new Set(paths.map((path) => inPackage.exec(path)?.[0]))
  folders.delete(undefined)
  return [...folders].map((folder) => {
    const { name, version } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'))
    const file = readdirSync(folder).find((file) => /^licen[cs]e/i.test(file))
    if (!file) throw new Error(`${name} has no licence file to ship with its code`)
    return `${name} ${version}\n\n${readFileSync(join(folder, file), 'utf8')}`
  })
}

/** The licences for a chunk, as comments of the kind that bundlers keep. */
export function licenceComments({ moduleIds }) {
  return licencesOf(moduleIds)
    .map((licence) => `/*! ${licence}*/`)
    .join('\n')
}
