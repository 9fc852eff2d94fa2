// Compiles and runs a user's programs with each supported version of each peer.
import { spawnSync } from 'node:child_process'
import { readFileSync, writeFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { ENV, run, swapPackages } from './project.js'

const TSC = resolve('node_modules/.bin/tsc')
const NODE_TYPES = '@types/node@20'
const SQLITE = 'node-sqlite3-wasm'

function compile(folder: string, flags: string, tsc = TSC): void {
  // --skipDefaultLibCheck skips only TypeScript's own declarations, such as the DOM's.
  run(folder, tsc, ...`--strict --skipDefaultLibCheck --outDir out ${flags}`.split(' '))
}

export function checkKysely(folder: string, version: string): void {
  swapPackages(folder, `kysely@${version}`, SQLITE, NODE_TYPES)
  compile(folder, '--module nodenext --target es2022 --types node with-kysely.ts')
  run(folder, 'node', 'out/with-kysely.js')
}

export function checkDrizzle(folder: string, version: string): void {
  swapPackages(folder, `drizzle-orm@${version}`, SQLITE, NODE_TYPES)
  // Drizzle's declarations name every driver, installed or not.
  compile(folder, '--skipLibCheck --module nodenext --target es2022 --types node with-drizzle.ts')
  run(folder, 'node', 'out/with-drizzle.js')
}

export function checkDeclarationEmit(folder: string): void {
  swapPackages(folder, 'kysely@0.28', 'drizzle-orm@0.45', '@types/express', NODE_TYPES)
  compile(folder, '--skipLibCheck --module nodenext --declaration declarations.ts')
}

function installPrisma(folder: string, version: number): void {
  swapPackages(folder, `prisma@${version}`, NODE_TYPES)
  // Prisma 5 and 6 want the URL in the schema, and 7 refuses it there.
  const schema = readFileSync('test/package/schema.prisma', 'utf8')
  const withUrl = schema.replace('"postgresql"', '$&\n  url = env("DATABASE_URL")')
  writeFileSync(join(folder, 'schema.prisma'), version < 7 ? withUrl : schema)
}

export function checkGenerator(folder: string, version: number): void {
  installPrisma(folder, version)
  run(folder, 'npx', 'prisma', 'generate', '--no-hints', '--schema', 'schema.prisma')
  compile(folder, '--skipLibCheck --module nodenext --types node with-generator.ts')
  run(folder, 'node', 'out/with-generator.js')
}

export function checkGeneratorRefuses(folder: string, version: number): void {
  installPrisma(folder, version)
  const options = { cwd: folder, env: ENV, encoding: 'utf8' } as const
  const { status, stderr } = spawnSync('npx', ['prisma', 'generate'], options)
  if (status === 0 || !stderr.includes('needs Prisma 6 or later'))
    throw new Error(`Expected the generator to refuse Prisma ${version}.\n${stderr}`)
}

/** A CommonJS project as NestJS makes one, on the last TypeScript that takes `module: commonjs` as it is. */
export function checkCommonJs(folder: string): void {
  const nest = ['common', 'core', 'platform-express'].map((name) => `@nestjs/${name}@11`)
  swapPackages(folder, 'kysely@0.28', SQLITE, 'jest', ...nest, 'typescript@5.9', NODE_TYPES, '@types/express')
  const guide = readFileSync('docs/guides/use-with-a-framework.md', 'utf8')
  const recipe = /## NestJS.*?```ts\n(.*?)```/s.exec(guide)?.[1] ?? ''
  // An array stands in for the database.
  writeFileSync(join(folder, 'recipe.ts'), recipe.replace('lhs-brackets/prisma', 'lhs-brackets/memory'))
  run(folder, 'npm', 'pkg', 'delete', 'type')

  const common = '--esModuleInterop --target es2022 --types node'
  const decorators = '--experimentalDecorators --emitDecoratorMetadata'
  const tsc5 = 'node_modules/.bin/tsc'
  for (const module of ['commonjs', 'node16', 'nodenext'])
    compile(folder, `${common} --module ${module} with-kysely.ts`, tsc5)
  compile(folder, `${common} --module nodenext with-kysely.ts`)
  compile(folder, `${common} --module commonjs --skipLibCheck ${decorators} with-nest.ts`, tsc5)
  run(folder, 'node', 'out/with-kysely.js')
  run(folder, 'node', 'out/with-nest.js')
  run(folder, 'npx', 'jest', 'in-jest')

  run(folder, 'npm', 'pkg', 'set', 'type=module')
}
