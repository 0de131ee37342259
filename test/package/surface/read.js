// Reads the public surface of a built copy of the package, as a list of names under each heading.
import { execFileSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { join, posix } from 'node:path'
import ts from 'typescript'

export function readSurface(root) {
  const manifest = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'))
  return { ...readTypes(root, manifest), ...readCommands(join(root, manifest.bin.udc)) }
}

/** Each entry's exports, each function's options, and each type's members or values. */
function readTypes(root, manifest) {
  const entries = Object.entries(manifest.exports)
    .filter(([, target]) => target.types)
    .map(([path, { types }]) => [posix.join(manifest.name, path), join(root, types)])
  const program = ts.createProgram(
    entries.map(([, file]) => file),
    { module: ts.ModuleKind.NodeNext, strict: true, types: ['node'] },
  )
  const checker = program.getTypeChecker()

  /** Leaves out what is private, and what is inherited from streams, errors and the like. */
  const membersOf = (type) =>
    checker
      .getPropertiesOfType(checker.getNonNullableType(type))
      .filter(({ name, declarations }) => !name.startsWith('_') && declarations.some(isPublic))
      .map(({ name }) => name)
  const isPublic = (node) =>
    !program.isSourceFileFromExternalLibrary(node.getSourceFile()) &&
    !program.isSourceFileDefaultLibrary(node.getSourceFile()) &&
    !(ts.getCombinedModifierFlags(node) & ts.ModifierFlags.NonPublicAccessibilityModifier)

  function namesIn(symbol) {
    if (symbol.flags & ts.SymbolFlags.Function) {
      const [signature] = checker.getTypeOfSymbol(symbol).getCallSignatures()
      const options = signature.parameters.find(({ name }) => name === 'options')
      return options ? membersOf(checker.getTypeOfSymbol(options)) : []
    }
    const type = checker.getDeclaredTypeOfSymbol(symbol)
    const isEnumeration = type.isUnion() && type.types.every((one) => one.isStringLiteral())
    return isEnumeration ? type.types.map(({ value }) => value) : membersOf(type)
  }

  const surface = {}
  for (const [entry, file] of entries) {
    const exports = checker.getExportsOfModule(
      checker.getSymbolAtLocation(program.getSourceFile(file)),
    )
    surface[entry] = exports.map(({ name }) => name)
    for (const exported of exports) {
      const isAlias = exported.flags & ts.SymbolFlags.Alias
      const symbol = isAlias ? checker.getAliasedSymbol(exported) : exported
      const isFunction = symbol.flags & ts.SymbolFlags.Function
      // A type of options is listed under the functions that take it. Only a method takes this one.
      if (/Options$/.test(exported.name) && exported.name !== 'EstimateOptions') continue
      const heading = isFunction ? `${exported.name}(options)` : exported.name
      surface[heading] = [...new Set([...(surface[heading] ?? []), ...namesIn(symbol)])]
    }
  }
  return surface
}

/** The commands, and the flags that the help of each one shows. */
function readCommands(script) {
  const help = (...args) =>
    execFileSync(process.execPath, [script, ...args, '--help'], { encoding: 'utf8' })
  const flagsIn = (text) =>
    [...text.matchAll(/^ {2}(?:(-\w), )?(--[\w-]+)/gm)].flatMap(([, short, long]) =>
      short ? [short, long] : [long],
    )
  const main = help()
  const [, list] = /^Commands:\n(.*?)\n\n/ms.exec(main)
  const commands = list.match(/(?<=^ {2})\w+/gm)
  const surface = { udc: [...commands, ...flagsIn(main)] }
  for (const command of commands.filter((name) => name !== 'help')) {
    surface[`udc ${command}`] = flagsIn(help(command))
  }
  return surface
}
