// A user's project outside the checkout, which holds the programs of test/package.
import { execFileSync } from 'node:child_process'
import { cpSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'

// Generating needs no engine, but Prisma's CLI downloads them unless it is pointed at files.
export const ENV = {
  PRISMA_SCHEMA_ENGINE_BINARY: process.execPath,
  PRISMA_QUERY_ENGINE_LIBRARY: process.execPath,
  CHECKPOINT_DISABLE: '1',
  ...process.env,
}

const INSTALL = ['install', '--loglevel=error', '--no-audit', '--no-fund', '--prefer-offline']

export function run(cwd: string, command: string, ...args: string[]): void {
  console.log(`> [${Math.round(process.uptime())}s] ${command} ${args.join(' ')}`)
  execFileSync(command, args, { cwd, stdio: 'inherit', env: ENV })
}

/** Creates an ES module project whose only dependency is `source`, a tarball or a git URL. */
export function createProject(folder: string, source: string): void {
  cpSync('test/package', folder, { recursive: true })
  writeFileSync(join(folder, 'package.json'), '{ "private": true, "type": "module" }')
  run(folder, 'npm', ...INSTALL, source)
}

/**
 * Replaces the packages of the previous call with these, and deletes the previous check's output.
 * This is much faster than a new project, because npm unpacks only what differs.
 */
export function swapPackages(folder: string, ...packages: string[]): void {
  for (const output of ['out', 'filters']) rmSync(join(folder, output), { recursive: true, force: true })
  // Each install removes the packages that an earlier one did not save.
  run(folder, 'npm', ...INSTALL, '--no-save', '--ignore-scripts', ...packages)
}
