// Installs the package outside the checkout, from a tarball and from a git URL, and uses it as
// its users do. It needs the npm registry, so it is `npm run test:install` and not in `npm test`.
import assert from 'node:assert/strict'
import { execFileSync } from 'node:child_process'
import { cpSync, existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'

const root = fileURLToPath(new URL('../..', import.meta.url))
const work = mkdtempSync(join(tmpdir(), 'udc-install-'))

function run(cwd, command, ...args) {
  return execFileSync(command, args, {
    cwd,
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'inherit'],
  })
}

function packTarball() {
  const output = run(root, 'npm', 'pack', '--silent', '--pack-destination', work)
  return join(work, output.trim().split('\n').at(-1))
}

/** A repository of the files as they are now, so that what is not yet committed is checked too. */
function copyRepository() {
  const repository = join(work, 'repository')
  const files = run(root, 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard')
  for (const file of files.split('\0')) {
    if (file && existsSync(join(root, file))) cpSync(join(root, file), join(repository, file))
  }
  const identity = ['-c', 'user.name=test', '-c', 'user.email=test@example.invalid']
  run(repository, 'git', 'init', '--quiet')
  run(repository, 'git', 'add', '.')
  run(repository, 'git', ...identity, 'commit', '--quiet', '--no-gpg-sign', '--message', 'Copy')
  return `git+${pathToFileURL(repository)}`
}

function check(name, specifier) {
  const project = join(work, name)
  cpSync(new URL('consumer', import.meta.url), project, { recursive: true })
  writeFileSync(join(project, 'package.json'), '{ "private": true }')
  run(project, 'npm', 'install', '--no-audit', '--no-fund', '--prefer-offline', specifier)
  run(project, process.execPath, 'import.mjs')
  run(project, process.execPath, 'require.cjs')
  const tsc = [join(root, 'node_modules/typescript/bin/tsc'), '--strict', '--noEmit']
  run(project, process.execPath, ...tsc, '--module', 'nodenext', '--target', 'es2022', 'types.mts')
  const udc = join(project, 'node_modules/.bin/udc')
  assert.match(run(project, udc, 'estimate', 'points.csv', '-qr', '2'), /exactly 2 discs/)
  console.log(`From ${name}: import, require, strict types and udc all work.`)
}

try {
  check('tarball', packTarball())
  check('git', copyRepository())
} finally {
  rmSync(work, { recursive: true, force: true })
}
