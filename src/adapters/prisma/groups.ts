// Computes groups with `groupBy`. Each combination of the keys that it cannot take gets statements of its own.

import type { FilterNode } from '../../ast/filter-node.js'
import { type ResolvedRequest, withNode } from '../../ast/resolved-request.js'
import { throwFilterError } from '../../execute/errors.js'
import type { GroupStore } from '../../execute/store.js'
import { getValueComparison } from '../../execute/values/compare.js'
import type { GroupKey, GroupQuery } from '../../lower/groups.js'
import type { ValueField } from '../../lower/value.js'
import { assertIndependentKeys, type Choice, listChoices } from './group-keys.js'
import { type GroupRow, type GroupRows, MeasurePlan } from './group-measures.js'
import { type AggregateDelegate, runStatement } from './group-statements.js'
import { mayHaveMicroseconds } from './keyset-where.js'
import { openSource, type PrismaSource, type UntypedArgs } from './store.js'

const MAX_STATEMENTS = 2000

/** Prisma cannot order groups as a summary does, so all of them are fetched, up to this many. */
const MAX_GROUPS = 10_000

export function createGroupStore(
  delegate: AggregateDelegate,
  original: ResolvedRequest,
  args: UntypedArgs,
): GroupStore {
  const source = openSource(delegate, original, args)
  return { clientInput: source.clientInput, omitsRows: true, group: (query) => groupRows(source, query) }
}

async function groupRows(source: PrismaSource, query: GroupQuery): Promise<unknown[][]> {
  const { request, keys, measures, limit, isFacet } = query
  const { provider } = source.filter(request)
  assertIndependentKeys(keys)
  const choices = keys.map((key) => listChoices(key, provider))
  const columns = keys.flatMap(({ field }, index) => (choices[index] ? [] : (field as ValueField)))
  if (isFacet && columns.length > 0) return countCommonValues(source, query)

  const { statements, computations } = new MeasurePlan(measures, provider, columns.length > 0)
  const statementCount = choices.reduce((count, list) => count * (list?.length ?? 1), statements.length)
  if (statementCount > MAX_STATEMENTS && !isFacet)
    throwFilterError(
      'limit_exceeded',
      keys[0]?.field,
      `Prisma cannot group this in ${MAX_STATEMENTS} statements. Use fewer buckets, keys or measures.`,
    )
  const maxGroups = limit < Infinity ? Math.max(limit, MAX_GROUPS) : MAX_GROUPS
  const comparisons = columns.map((field) => ({ key: field.key, ...getValueComparison(field) }))
  const identify = (row: GroupRow) =>
    JSON.stringify(
      comparisons.map(({ key, toKey, breakTie }) =>
        // Where there is a tie to break, `toKey` loses digits.
        row[key] === null ? null : String(breakTie ? row[key] : toKey(row[key])),
      ),
    )

  const results: unknown[][] = []
  for (const chosen of combine(choices)) {
    const conditions = chosen.flatMap((choice) => choice?.condition ?? [])
    const groups = new Map<string, { first: GroupRow; rows: GroupRows }>()
    for (const [index, statement] of statements.entries()) {
      const nodes: FilterNode[] = statement.where ? [...conditions, statement.where] : conditions
      const take = maxGroups - results.length + 1
      const rows = await runStatement(source.filter(nodes.reduce(withNode, request)), statement, columns, {
        take,
      })
      if (rows.length === take) throwTooManyGroups(keys, maxGroups)
      for (const row of rows) {
        const id = identify(row)
        if (index === 0 && !groups.has(id) && (row._count?._all !== 0 || keys.length === 0))
          groups.set(id, { first: row, rows: new Map() })
        const found = groups.get(id)?.rows
        if (found) found.set(statement, [...(found.get(statement) ?? []), row])
        else assertNoText(columns, row)
      }
      if (groups.size === 0) break
    }
    for (const { first, rows } of groups.values())
      results.push([
        ...keys.map(({ field }, index) => (chosen[index] ? chosen[index].value : first[field.key])),
        ...computations.map((compute) => compute(rows)),
      ])
  }
  return results
}

/** Lists every combination of one choice for each key that has choices. */
function combine(choices: readonly (readonly Choice[] | undefined)[]): (Choice | undefined)[][] {
  return choices.reduce<(Choice | undefined)[][]>(
    (combinations, list) =>
      combinations.flatMap((earlier) => (list ?? [undefined]).map((choice) => [...earlier, choice])),
    [[]],
  )
}

function throwTooManyGroups(keys: readonly GroupKey[], max: number): never {
  const message = `Prisma cannot group into more than ${max} groups. Use fewer keys, or a narrower filter.`
  return throwFilterError('limit_exceeded', keys[0]?.field, message)
}

/**
 * Checks a group that only a later statement has found. It may have been written in between. But if a collation
 * treats `a` and `A` as equal, it may also be a known group in another spelling.
 */
function assertNoText(columns: readonly ValueField[], row: GroupRow): void {
  const field = columns.find(({ key }) => typeof row[key] === 'string')
  if (field)
    throwFilterError(
      'invalid_value',
      field,
      'Prisma cannot group by this field with these measures, because one value has several spellings.',
    )
}

/** A facet needs only the most common values of a column, which the database can pick. */
async function countCommonValues(
  { filter }: PrismaSource,
  { request, keys, limit }: GroupQuery,
): Promise<unknown[][]> {
  const { field, toCondition } = keys[0] as GroupKey & { field: ValueField }
  const query = filter(request)
  // Fetch one extra group for null. For an enum, fetch every member.
  const take = limit + 1 + (field.members?.length ?? 0)
  const orderBy = [{ _count: { [field.key]: 'desc' } }]
  const toCounts = (rows: GroupRow[]) => rows.map((row) => [row[field.key] ?? null, row._count?._all])
  const counts = toCounts(await runStatement(query, { aggregates: [] }, [field], { take, orderBy }))
  if (counts.length < take) return counts

  if (field.storage === 'datetime' && mayHaveMicroseconds({ field }, query.provider))
    throwFilterError(
      'limit_exceeded',
      field,
      `Expected at most ${limit - 1} different times, since Prisma cannot count them by the millisecond.`,
    )
  // Prisma sorts the null group as if its count were 0, so `take` may have dropped it. Count it separately.
  const nulls = await runStatement(filter(withNode(request, toCondition(null))), { aggregates: [] }, [], {
    take,
  })
  return [
    ...counts.filter(([value]) => value !== null),
    ...toCounts(nulls).filter(([, count]) => count !== 0),
  ]
}
