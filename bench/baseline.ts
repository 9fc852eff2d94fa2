import { execFileSync } from 'node:child_process'
import { mkdtempSync, rmSync, symlinkSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import type * as Library from 'lhs-brackets'

/** Builds a revision in a temporary folder, with this checkout's dependencies, and imports it. */
export async function importRevision(revision: string): Promise<typeof Library> {
  const folder = mkdtempSync(join(tmpdir(), 'lhs-brackets-'))
  try {
    const archive = join(folder, 'source.tar')
    execFileSync('git', ['archive', '--output', archive, revision])
    execFileSync('tar', ['-xf', archive], { cwd: folder })
    symlinkSync(resolve('node_modules'), join(folder, 'node_modules'))
    execFileSync('npm', ['run', '-s', 'build'], { cwd: folder, stdio: 'inherit' })
    return await import(pathToFileURL(join(folder, 'dist/index.js')).href)
  } finally {
    rmSync(folder, { recursive: true })
  }
}
