// Checks the package as its users get it: packed or from git, and installed outside the checkout.
import { execFileSync, spawnSync } from 'node:child_process'
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import { replayReadme, replayTutorial } from './replay-docs.js'

const scratch = mkdtempSync(join(tmpdir(), 'lhs-brackets-package-'))

// Generating needs no engine, but Prisma's CLI downloads them unless it is pointed at files.
const ENV = {
  PRISMA_SCHEMA_ENGINE_BINARY: process.execPath,
  PRISMA_QUERY_ENGINE_LIBRARY: process.execPath,
  CHECKPOINT_DISABLE: '1',
  ...process.env,
}

function run(cwd: string, command: string, ...args: string[]): void {
  console.log(`> ${command} ${args.join(' ')}`)
  execFileSync(command, args, { cwd, stdio: 'inherit', env: ENV })
}

function project(name: string, ...packages: string[]): string {
  const folder = join(scratch, name)
  cpSync('test/package', folder, { recursive: true })
  writeFileSync(join(folder, 'package.json'), '{ "private": true, "type": "module" }')
  run(
    folder,
    'npm',
    'install',
    '--loglevel=error',
    '--no-audit',
    '--no-fund',
    '--prefer-offline',
    ...packages,
  )
  return folder
}

/** A CommonJS project as NestJS makes one, on the last TypeScript that takes `module: commonjs` as it is. */
function checkCommonJs(tarball: string): void {
  const nest = ['common', 'core', 'platform-express'].map((name) => `@nestjs/${name}@11`)
  const types = ['typescript@5.9', '@types/node@20', '@types/express']
  const folder = project(
    'commonjs',
    tarball,
    'kysely@0.28',
    'node-sqlite3-wasm',
    'jest',

    ...nest,
    ...types,
  )
  writeFileSync(join(folder, 'package.json'), '{ "private": true }')
  const recipe =
    /## NestJS.*?```ts\n(.*?)```/s.exec(readFileSync('docs/guides/use-with-a-framework.md', 'utf8'))?.[1] ??
    ''
  // An array stands in for the database.
  writeFileSync(join(folder, 'recipe.ts'), recipe.replace('lhs-brackets/prisma', 'lhs-brackets/memory'))

  const common = '--strict --esModuleInterop --target es2022 --types node --outDir out'
  const compile = (tsc: string, flags: string) => run(folder, tsc, ...`${common} ${flags}`.split(' '))
  for (const module of ['commonjs', 'node16', 'nodenext'])
    compile('node_modules/.bin/tsc', `--module ${module} with-kysely.ts`)
  compile(resolve('node_modules/.bin/tsc'), '--module nodenext with-kysely.ts')
  compile(
    'node_modules/.bin/tsc',
    '--module commonjs --skipLibCheck --experimentalDecorators --emitDecoratorMetadata with-nest.ts',
  )
  run(folder, 'node', 'out/with-kysely.js')
  run(folder, 'node', 'out/with-nest.js')
  run(folder, 'npx', 'jest', 'in-jest')
}

function checkGeneratorRefuses(cwd: string): void {
  const { status, stderr } = spawnSync('npx', ['prisma', 'generate'], { cwd, env: ENV, encoding: 'utf8' })
  if (status === 0 || !stderr.includes('needs Prisma 6 or later'))
    throw new Error(`Expected the generator to refuse this version of Prisma.\n${stderr}`)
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

  const bare = project('no-peers', tarball)
  run(bare, 'node', 'without-peers.cjs')
  run(bare, 'node', 'both-forms.cjs')
  checkCommonJs(tarball)

  for (const peer of ['kysely@0.28', 'kysely@0.29', 'drizzle-orm@0.45', 'drizzle-orm@1.0.0-rc.6']) {
    const file = `with-${peer.split(/[-@]/)[0]}`
    const folder = project(peer, tarball, peer, 'node-sqlite3-wasm', '@types/node@20')
    // Drizzle's declarations name every driver, installed or not.
    const lenient = file === 'with-drizzle' ? '--skipLibCheck ' : ''
    const flags = `${lenient}--strict --module nodenext --target es2022 --types node --outDir out ${file}.ts`
    run(folder, resolve('node_modules/.bin/tsc'), ...flags.split(' '))
    run(folder, 'node', `out/${file}.js`)
  }
  for (const prisma of ['prisma@5', 'prisma@6', 'prisma@7']) {
    const folder = project(prisma, '--ignore-scripts', tarball, prisma, '@types/node@20')
    // Prisma 5 and 6 want the URL in the schema, and 7 refuses it there.
    const schema = readFileSync(join(folder, 'schema.prisma'), 'utf8')
    if (prisma !== 'prisma@7')
      writeFileSync(
        join(folder, 'schema.prisma'),
        schema.replace('"postgresql"', '$&\n  url = env("DATABASE_URL")'),
      )
    if (prisma === 'prisma@5') {
      checkGeneratorRefuses(folder)
      continue
    }
    run(folder, 'npx', 'prisma', 'generate', '--no-hints', '--schema', 'schema.prisma')
    const flags = '--skipLibCheck --strict --module nodenext --types node --outDir out with-generator.ts'
    run(folder, resolve('node_modules/.bin/tsc'), ...flags.split(' '))
    run(folder, 'node', 'out/with-generator.js')
  }

  const typed = project('declarations', tarball, '@types/express', 'kysely@0.28', 'drizzle-orm@0.45')
  const emit = '--strict --module nodenext --skipLibCheck --declaration --outDir out declarations.ts'
  run(typed, resolve('node_modules/.bin/tsc'), ...emit.split(' '))
  run(project('from-git', `git+${pathToFileURL('.').href}`), 'node', 'without-peers.cjs')
} finally {
  rmSync(scratch, { recursive: true, force: true })
}
