// Generates the bookshop's Prisma client, and with --all those of the tests' schemas on every provider.
import { execFileSync } from 'node:child_process'
import { createHash } from 'node:crypto'
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname } from 'node:path'

const cli = createRequire(import.meta.url).resolve('prisma/build/index.js')

const OWN_GENERATOR = ['prisma/doc-comments', 'prisma/from-dmmf', 'prisma/print', 'entries', 'sql-types']
  .map((name) => readFileSync(`src/schema/${name}.ts`, 'utf8'))
  .join()

/** Each takes seconds, so one whose schema and tools are as they were is left alone. */
function generate(schema: string): void {
  const stamp = `${dirname(schema)}/generated/.stamp`
  const inputs = createHash('sha256')
    .update(readFileSync(schema))
    .update(readFileSync('package-lock.json'))
    .update(OWN_GENERATOR)
    .digest('hex')
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === inputs) return
  execFileSync(process.execPath, [cli, 'generate', '--no-hints', '--schema', schema], {
    stdio: 'pipe',
    // Generating needs no schema engine, but the CLI downloads one unless it is pointed at a file.
    env: { PRISMA_SCHEMA_ENGINE_BINARY: process.execPath, CHECKPOINT_DISABLE: '1', ...process.env },
  })
  writeFileSync(stamp, inputs)
}

/** The same schema, less what the provider lacks. */
function derive(name: string, source: string, provider: 'postgresql' | 'mysql' | 'sqlite'): string {
  let schema = readFileSync(source, 'utf8').replace('"postgresql"', `"${provider}"`)
  if (provider !== 'postgresql')
    schema = schema.replace(/^ +\w+ +(String|Int|BigInt|Float|Bytes|Rating)\[\].*\n/gm, '')
  if (provider === 'sqlite') schema = schema.replace(/ @db\.\w+(\(.*?\))?/g, '')
  if (provider === 'mysql') {
    schema = schema
      .replace('@db.Uuid', '@db.Char(36)')
      .replace('@db.Real', '@db.Float')
      .replace('Bytes?', 'Bytes? @db.Binary(16)')
      .replace(/@db\.Timestamp(tz)?/g, '@db.DateTime')
  }
  const folder = `test/generated/${name}/${provider}`
  mkdirSync(folder, { recursive: true })
  writeFileSync(`${folder}/schema.prisma`, schema)
  return `${folder}/schema.prisma`
}

generate('prisma/schema.prisma')
if (process.argv.includes('--all')) {
  for (const provider of ['postgresql', 'mysql', 'sqlite'] as const) {
    generate(derive('bookshop', 'prisma/schema.prisma', provider))
    generate(derive('depot', 'test/data/depot.prisma', provider))
  }
  generate(derive('clinic', 'test/data/clinic.prisma', 'postgresql'))
}
