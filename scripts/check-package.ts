// Checks the package as its users get it: packed or from git, and installed outside the checkout.
import { execFileSync } from 'node:child_process'
import { cpSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'
import { pathToFileURL } from 'node:url'

const scratch = mkdtempSync(join(tmpdir(), 'lhs-brackets-package-'))

function run(cwd: string, command: string, ...args: string[]): void {
  console.log(`> ${command} ${args.join(' ')}`)
  execFileSync(command, args, { cwd, stdio: 'inherit' })
}

function project(name: string, ...packages: string[]): string {
  const folder = join(scratch, name)
  cpSync('test/package', folder, { recursive: true })
  writeFileSync(join(folder, 'package.json'), '{ "private": true, "type": "module" }')
  run(folder, 'npm', 'install', '--loglevel=error', '--no-audit', '--no-fund', ...packages)
  return folder
}

try {
  const packed = execFileSync('npm', ['pack', '--silent', '--pack-destination', scratch], {
    encoding: 'utf8',
  })
  const tarball = join(scratch, packed.trim().split('\n').at(-1) ?? '')
  run('.', 'npx', 'publint', '--strict', tarball)
  run('.', 'npx', 'attw', '--profile', 'esm-only', '--quiet', tarball)

  run(project('no-peers', tarball), 'node', 'without-peers.cjs')
  for (const peer of ['kysely@0.28', 'kysely@0.29', 'drizzle-orm@0.45', 'drizzle-orm@1.0.0-rc.6']) {
    const file = `with-${peer.split(/[-@]/)[0]}`
    const folder = project(peer, tarball, peer, 'node-sqlite3-wasm', '@types/node@20')
    // Drizzle's declarations name every driver, installed or not.
    const lenient = file === 'with-drizzle' ? '--skipLibCheck ' : ''
    const flags = `${lenient}--strict --module nodenext --target es2022 --types node --outDir out ${file}.ts`
    run(folder, resolve('node_modules/.bin/tsc'), ...flags.split(' '))
    run(folder, 'node', `out/${file}.js`)
  }
  const typed = project('declarations', tarball, '@types/express')
  const emit = '--strict --module nodenext --skipLibCheck --declaration --outDir out declarations.ts'
  run(typed, resolve('node_modules/.bin/tsc'), ...emit.split(' '))
  run(project('from-git', `git+${pathToFileURL('.').href}`), 'node', 'without-peers.cjs')
} finally {
  rmSync(scratch, { recursive: true, force: true })
}
