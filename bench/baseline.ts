import { execFileSync } from 'node:child_process'
import { mkdtempSync, rmSync, symlinkSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import type * as Library from 'lhs-brackets'

/** Builds a revision in a temporary folder, with this checkout's dependencies, for `use` to read. */
export async function withRevision<T>(revision: string, use: (folder: string) => Promise<T>): Promise<T> {
  const folder = mkdtempSync(join(tmpdir(), 'lhs-brackets-'))
  try {
    const archive = join(folder, 'source.tar')
    execFileSync('git', ['archive', '--output', archive, revision])
    execFileSync('tar', ['-xf', archive], { cwd: folder })
    symlinkSync(resolve('node_modules'), join(folder, 'node_modules'))
    execFileSync('npm', ['run', '-s', 'build'], { cwd: folder, stdio: 'inherit' })
    return await use(folder)
  } finally {
    rmSync(folder, { recursive: true })
  }
}

export function importRevision(revision: string): Promise<typeof Library> {
  return withRevision(revision, (folder) => import(pathToFileURL(join(folder, 'dist/index.js')).href))
}
