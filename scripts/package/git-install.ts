// Installs the last commit from git, which makes npm build it with `prepare`.
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { createProject, run } from './project.js'

const BUILD_DEPENDENCIES = [
  'typescript',
  'tsx',
  '@types/node',
  '@types/qs',
  'esbuild',
  '@types/express',
  '@prisma/client',
  'kysely',
  'drizzle-orm',
]

/**
 * Before `prepare`, npm installs every devDependency, which takes minutes and repeats `npm ci`.
 * So the clone keeps only those that the build needs.
 */
function cloneForBuild(clone: string): void {
  run('.', 'git', 'clone', '--quiet', '--config', 'advice.detachedHead=false', '.', clone)
  const file = join(clone, 'package.json')
  const manifest: { devDependencies: Record<string, string> } = JSON.parse(readFileSync(file, 'utf8'))
  const needed = Object.entries(manifest.devDependencies).filter(([name]) =>
    BUILD_DEPENDENCIES.includes(name),
  )
  writeFileSync(file, JSON.stringify({ ...manifest, devDependencies: Object.fromEntries(needed) }))
  const author = ['-c', 'user.name=check', '-c', 'user.email=check@example.com']
  run(clone, 'git', ...author, 'commit', '--quiet', '--no-gpg-sign', '--no-verify', '-am', 'Trim')
}

export function checkGitInstall(folder: string): void {
  const clone = join(folder, 'clone')
  const project = join(folder, 'project')
  cloneForBuild(clone)
  createProject(project, `git+${pathToFileURL(clone).href}`)
  run(project, 'node', 'without-peers.cjs')
}
