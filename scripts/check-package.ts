// Checks the package as its users get it: packed or from git, and installed outside the checkout.
import { deepStrictEqual } from 'node:assert'
import { execFileSync } from 'node:child_process'
import { mkdtempSync, readdirSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { checkGitInstall } from './package/git-install.js'
import {
  checkCommonJs,
  checkDeclarationEmit,
  checkDrizzle,
  checkGenerator,
  checkGeneratorRefuses,
  checkKysely,
} from './package/peers.js'
import { createProject, run } from './package/project.js'
import { replayReadme, replayTutorial } from './package/replay-docs.js'

const scratch = mkdtempSync(join(tmpdir(), 'lhs-brackets-package-'))

/** The package has every page of the docs, and none of their images. */
function checkDocs(installed: string): void {
  const listFiles = (folder: string) =>
    readdirSync(folder, { recursive: true, encoding: 'utf8' })
      .filter((name) => name.includes('.'))
      .sort()
  const pages = listFiles('docs').filter((name) => name.endsWith('.md'))
  deepStrictEqual(listFiles(installed), pages)
}

try {
  const packed = execFileSync('npm', ['pack', '--silent', '--pack-destination', scratch], {
    encoding: 'utf8',
  })
  const tarball = join(scratch, packed.trim().split('\n').at(-1) ?? '')
  run('.', 'npx', 'publint', '--strict', tarball)
  run('.', 'npx', 'attw', '--quiet', tarball)

  replayReadme(join(scratch, 'readme'), tarball)
  await replayTutorial(join(scratch, 'tutorial'), tarball)

  const project = join(scratch, 'project')
  createProject(project, tarball)
  checkDocs(join(project, 'node_modules/lhs-brackets/docs'))
  run(project, 'node', 'without-peers.cjs')
  run(project, 'node', 'both-forms.cjs')

  // Checks that need the same packages are next to each other, so that those stay installed.
  checkKysely(project, '0.29')
  checkKysely(project, '0.28')
  checkCommonJs(project)
  checkDeclarationEmit(project)
  checkDrizzle(project, '0.45')
  checkDrizzle(project, '1.0.0-rc.6')
  checkGeneratorRefuses(project, 5)
  checkGenerator(project, 6)
  checkGenerator(project, 7)

  checkGitInstall(join(scratch, 'git'))
} finally {
  rmSync(scratch, { recursive: true, force: true })
}
