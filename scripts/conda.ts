import { execFileSync } from 'node:child_process'
import { existsSync } from 'node:fs'
import { homedir } from 'node:os'
import { join } from 'node:path'

// Root runs Postgres as `nobody`, who cannot read root's home.
const CACHE = join(process.getuid?.() === 0 ? '/var/cache' : join(homedir(), '.cache'), 'lhs-brackets')

/** Installs a conda-forge package such as `nodejs=22`, unless it is cached, and returns its `binary`'s path. */
export function installProgram(spec: string, binary: string): string {
  const prefix = join(CACHE, spec.replace('=', '-'))
  const path = join(prefix, 'bin', binary)
  if (!existsSync(path)) {
    const args = ['create', '-q', '-y', '-p', prefix, '--override-channels', '-c', 'conda-forge', spec]
    execFileSync('micromamba', args, { stdio: 'inherit' })
  }
  return path
}
