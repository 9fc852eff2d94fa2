import { FilterError } from 'lhs-brackets'
import { toPrismaWhere } from 'lhs-brackets/prisma'
import { type Adapter, type BookModel, hasParam, loadPage } from './adapters.js'
import { recordStatements, type Statement } from './statements.js'

/** The adapters to compare, by name. The playground shows Kysely's answer. */
type Compared = { readonly Kysely: Adapter } & Readonly<Record<string, Adapter>>

/** Everything that the playground shows of one query string. */
export async function explain(model: BookModel, query: string, adapters: Compared) {
  const req = model.parse(`?${query}`)
  const { results, ...pages } = await compare(adapters, (adapter) => loadPage(adapter, req, query))
  const summaries = hasParam(query, /^(groupBy|measures|groupSort|groupLimit)\b/i)
    ? await compare(adapters, (adapter) => adapter.summarize(req))
    : undefined
  return {
    ignored: listIgnored(model, query),
    tree: req.where,
    prismaWhere: adapters.Prisma && toPrismaWhere(req),
    page: results.Kysely,
    totals: Object.fromEntries(Object.entries(results).map(([name, { total }]) => [name, total])),
    ...pages,
    ...pages.statements.Kysely?.[0],
    drizzleSql: pages.statements.Drizzle?.[0]?.sql,
    summaries,
  }
}

/** The parameters that `parse` passed over: unknown names, and blank values. */
function listIgnored(model: BookModel, query: string) {
  const unknown = model.with({ unknown: 'reject' }).safeParse(`?${query}`).error?.issues ?? []
  const blank = [...new URLSearchParams(query)]
    .filter(([name, value]) => value === '' && !unknown.some(({ param }) => param === name))
    // A blank list, as in `id[in]=`, is not ignored: it matches no rows.
    .filter(([name]) => model.safeParse(new URLSearchParams({ [name]: '' })).data?.where.nodes.length === 0)
    .map(([param]) => ({ param, message: 'The value is blank.' }))
  return [...unknown, ...blank]
}

/** Runs one thing on every adapter. Any but Kysely may decline it, as Prisma does for a group by relation. */
async function compare<Result>(adapters: Compared, run: (adapter: Adapter) => Promise<Result>) {
  const results: Record<string, Result> = {}
  const statements: Record<string, Statement[]> = {}
  const declined: Record<string, string> = {}
  for (const [name, adapter] of Object.entries(adapters)) {
    try {
      const recorded = await recordStatements(() => run(adapter))
      results[name] = recorded.result
      statements[name] = recorded.statements
    } catch (error) {
      if (adapter === adapters.Kysely || !(error instanceof FilterError)) throw error
      declined[name] = error.message
    }
  }
  const agreed = new Set(Object.values(results).map(toComparable)).size === 1
  return { results, statements, declined, agreed }
}

/** The last digits of an average depend on the order in which its values were added. */
function toComparable(result: unknown): string {
  return JSON.stringify(result, (_, value) => (typeof value === 'number' ? value.toPrecision(12) : value))
}
