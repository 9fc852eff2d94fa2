// Generates the bookshop's Prisma client for Postgres, and with --all for MySQL and SQLite too.
import { execFileSync } from 'node:child_process'
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'

const cli = createRequire(import.meta.url).resolve('prisma/build/index.js')

function generate(schema: string): void {
  execFileSync(process.execPath, [cli, 'generate', '--no-hints', '--schema', schema], {
    stdio: 'pipe',
    // Generating needs no schema engine, but the CLI downloads one unless it is pointed at a file.
    env: { PRISMA_SCHEMA_ENGINE_BINARY: process.execPath, CHECKPOINT_DISABLE: '1', ...process.env },
  })
}

/** The same schema, less what the provider lacks. */
function derive(provider: 'mysql' | 'sqlite'): string {
  const common = readFileSync('prisma/schema.prisma', 'utf8')
    .replace('"postgresql"', `"${provider}"`)
    .replace('"generated"', '"client"')
    .replace(/^ +tags .*\n/m, '')
  const schema =
    provider === 'sqlite'
      ? common.replace(/ @db\.\w+(\(.*?\))?/g, '')
      : common.replace('@db.Uuid', '@db.Char(36)').replace(/@db\.Timestamp(tz)?/g, '@db.DateTime')
  const folder = `test/generated/${provider}`
  mkdirSync(folder, { recursive: true })
  writeFileSync(`${folder}/schema.prisma`, schema)
  return `${folder}/schema.prisma`
}

generate('prisma/schema.prisma')
if (process.argv.includes('--all'))
  for (const provider of ['mysql', 'sqlite'] as const) generate(derive(provider))
