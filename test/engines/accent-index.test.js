import { readFileSync } from 'node:fs'
import { sql } from 'kysely'
import { toDrizzleWhere } from 'lhs-brackets/drizzle'
import { applyFilters } from 'lhs-brackets/kysely'
import { beforeAll, expect, test } from 'vitest'
import { useEngine } from '../support/adapters.js'
import { defineBooks } from '../support/books.js'

const engine = useEngine('postgres', {})
const [, statements] = /^```sql accent-index\n(.*?)^```/ms.exec(readFileSync('docs/guides/search.md', 'utf8'))

beforeAll(async () => {
  await sql`insert into books (id, title, subtitle, status, created_at)
    select n, case n when 7 then 'Löwenthal and sons' else md5(n::text) end, md5(n::text), 'draft', now()
    from generate_series(1, 5000) as n`.execute(engine.db)
  await sql.raw(statements + statements.replaceAll('title', 'subtitle')).execute(engine.db)
  await sql`analyze books`.execute(engine.db)
})

test.each([
  [{ accents: 'ignore' }, ['title']],
  [{ accents: 'ignore', mode: 'phrase' }, ['title']],
  [{ accents: 'ignore' }, ['title', 'subtitle']],
])("the guide's index serves %j on %j", async (search, searchable) => {
  const request = defineBooks({ search, searchable }).parse('q=lowénthal+and')
  const { db, orm, tables } = engine
  const query = applyFilters(db.selectFrom('books').select('id'), request)
  expect(await query.execute()).toEqual([{ id: 7 }])

  const drizzle = orm.select().from(tables.books).where(toDrizzleWhere(tables.books, request)).toSQL()
  const plans = [
    await query.explain(),
    (await orm.$client.query(`explain ${drizzle.sql}`, drizzle.params)).rows,
  ]
  for (const plan of plans)
    for (const column of searchable)
      expect(JSON.stringify(plan)).toContain(`Index Scan on books_${column}_accents`)
})
