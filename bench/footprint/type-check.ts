import { execFileSync } from 'node:child_process'
import { mkdirSync, writeFileSync } from 'node:fs'
import { median } from '../race.js'

const TYPES = [
  'f.string()',
  'f.int().nullable()',
  'f.decimal()',
  "f.enum(['a', 'b']).ops('eq', 'in')",
  'f.datetime()',
]
const COLUMNS = ['string', 'number | null', 'string', "'a' | 'b'", 'Date']
const each = (count: number, write: (i: number) => string) =>
  Array.from({ length: count }, (_, i) => write(i)).join(',\n')

/** 100 fields at the top and 20 in each relation, with a to-one and a to-many at each of three levels. */
function fields(levels: number): string {
  const own = each(levels === 3 ? 100 : 20, (i) => `f${i}: ${TYPES[i % 5]}.column('c${i}')`)
  const link = "{ table: 'rows', from: 'c1', to: 'c6' }"
  if (levels === 0) return `{ ${own} }`
  return `{ ${own}, one: f.one(${fields(levels - 1)}, ${link}).nullable(), many: f.many(${fields(levels - 1)}, ${link}) }`
}

const MODEL = `
  import { defineFilter, f } from 'lhs-brackets'
  const model = defineFilter({ fields: ${fields(3)}, sortable: ['f1', 'one.one.one.f2'], searchable: ['many.one.many.f0'] })
  const req = model.parse('')
  req.filters.f99`

const QUERY = `
  import type { Kysely, SelectQueryBuilder } from 'kysely'
  import type { Prisma } from '@prisma/client/extension'
  declare const db: Kysely<{ rows: { ${each(100, (i) => `c${i}: ${COLUMNS[i % 5]}`)} } }>
  const query = db.selectFrom('rows').selectAll()`

/** 200 models of 20 columns, each related to the one before and the one after. */
const SCHEMA = `
  import { defineFilter } from 'lhs-brackets'
  import { defineSchema } from 'lhs-brackets/schema'
  const schema = defineSchema({ version: 1, models: { ${each(200, (m) => {
    const columns = each(
      20,
      (i) => `f${i}: { type: '${['int', 'string', 'datetime'][i % 3]}', column: 'c${m}_${i}' }`,
    )
    const link = (step: number) =>
      `model: 'M${(m + step) % 200}', from: ['c${m}_3'], to: ['c${(m + step) % 200}_3']`
    return `M${m}: { table: 't${m}', key: ['f0'], fields: { ${columns}, one: { type: 'one', ${link(1)} }, many: { type: 'many', ${link(199)} } } }`
  })} } })`

const SOURCES = {
  'an empty file': 'export {}',
  'a large model': MODEL,
  'a schema of 200 models': SCHEMA,
  'the same, and one pick': `${SCHEMA}
    const picked = schema.pick('M7', { ${each(18, (i) => `f${i + 2}: true`)}, f1: (field) => field.ops('eq'),
      one: { f1: true, many: { f2: true, one: { f4: true } } }, many: { f1: true } })
    defineFilter({ ...picked, sortable: ['f2', 'one.f1'] }).parse('').filters.f19`,
  'Kysely and Prisma without it': `${QUERY}
    declare function helper<DB, TB extends keyof DB, O>(query: SelectQueryBuilder<DB, TB, O>): O
    helper(query)`,
  'the model on every adapter': `${MODEL} ${QUERY}
    import { toQueryString } from 'lhs-brackets/client'
    import { paginate } from 'lhs-brackets/kysely'
    import { toPredicate } from 'lhs-brackets/memory'
    import { toPrismaWhere } from 'lhs-brackets/prisma'
    toQueryString<typeof model>({ f1: { gt: 1 }, or: [{ one: { many: { every: { one: { f0: 'a' } } } } }] })
    export const used = [paginate(query, req), toPrismaWhere(req), toPredicate(req)({ f0: 'a' })]`,
}

export function timeTypeChecks(): void {
  mkdirSync('bench/generated', { recursive: true })
  const seconds = new Map(Object.keys(SOURCES).map((name) => [name, [] as number[]]))
  for (let round = 0; round < 3; round++) {
    for (const [name, source] of Object.entries(SOURCES)) {
      writeFileSync('bench/generated/model.ts', source)
      const flags =
        '--ignoreConfig --noEmit --strict --skipLibCheck --module nodenext --types node bench/generated/model.ts'
      const start = performance.now()
      execFileSync(process.execPath, ['node_modules/typescript/lib/tsc.js', ...flags.split(' ')], {
        stdio: 'inherit',
      })
      seconds.get(name)?.push((performance.now() - start) / 1000)
    }
  }
  console.log('\nType check')
  for (const [name, times] of seconds) console.log(`  ${name.padEnd(34)} ${median(times).toFixed(2)} s`)
}
