// Installs the package outside the checkout, from a tarball and from a git URL, and uses it as
// its users do. It needs the npm registry, so it is `npm run test:install` and not in `npm test`.
import assert from 'node:assert/strict'
import { execFileSync } from 'node:child_process'
import { cpSync, existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'
import { buildSync } from 'esbuild'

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

/** 50 MiB of rows, for which two threads are the default. They hold 400 places far apart. */
function writeTowns(directory) {
  const rows = Array.from(
    { length: 400 },
    (_, i) => `${'town'.repeat(20)},${i % 20},${Math.floor(i / 20)}\n`,
  ).join('')
  const copies = Math.ceil((50 * 2 ** 20) / rows.length)
  writeFileSync(join(directory, 'towns.csv'), `name,lon,lat\n${rows.repeat(copies)}`)
  return 400 * copies
}

/** Bundles the README's first program and files.mjs, and runs them where no package is installed. */
function checkBundles(project) {
  const [, program] = /^```js\n(.*?)^```$/ms.exec(readFileSync(join(root, 'README.md'), 'utf8'))
  // CommonJS has no top-level await.
  writeFileSync(join(project, 'readme.mjs'), program.replace(/^await /m, ''))
  const outdir = mkdtempSync(join(work, 'bundles-'))
  const points = writeTowns(outdir)
  const sketched = (script) => JSON.parse(run(outdir, process.execPath, script))
  const expected = { points, lower: 400, upper: 400 }
  assert.deepEqual(sketched(join(project, 'files.mjs')), { ...expected, reports: 1 })
  for (const [format, extension] of Object.entries({ cjs: '.cjs', esm: '.mjs' })) {
    const { warnings } = buildSync({
      entryPoints: ['readme.mjs', 'files.mjs'],
      absWorkingDir: project,
      bundle: true,
      platform: 'node',
      format,
      outdir,
      outExtension: { '.js': extension },
    })
    assert.deepEqual(warnings, [])
    assert.match(
      run(outdir, process.execPath, `readme${extension}`),
      /between 400 and 400 discs\n$/,
    )
    assert.deepEqual(sketched(`files${extension}`), { ...expected, reports: 0 })
  }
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
  const node10 = [
    '--module',
    'commonjs',
    '--moduleResolution',
    'node10',
    '--ignoreDeprecations',
    '6.0',
  ]
  run(project, process.execPath, ...tsc, ...node10, '--target', 'es2022', 'node10.ts')
  checkBundles(project)
  const udc = join(project, 'node_modules/.bin/udc')
  assert.match(run(project, udc, 'estimate', 'points.csv', '-qr', '2'), /exactly 2 discs/)
  console.log(`From ${name}: import, require, strict types, bundles and udc all work.`)
}

try {
  check('tarball', packTarball())
  check('git', copyRepository())
} finally {
  rmSync(work, { recursive: true, force: true })
}
