import type { ListDialect } from '../list-dialect.js'
import type { SqlBuilder } from '../primitives.js'

export function createPostgresListDialect<Sql>({ raw }: SqlBuilder<Sql>): ListDialect<Sql> {
  const selectText = (json: Sql) => raw`'v' || cast(${json} as text)`
  return {
    buildArray: (items) => raw`json_build_array(${items})`,
    maxArrayItems: 100,
    selectText,
    selectDocument: selectText,
    embedsIntegers: true,
    // A cast is faster than `to_jsonb`. It gives the same text for a number, and a datetime is a number by now.
    // A string field can be on any type of column, so only `text` (OID 25) and `varchar` (1043) are cast.
    selectCheaply(column, { storage, source }, selected) {
      if (storage === 'decimal' || storage === 'datetime') return selectText(column)
      if (storage !== 'string' || source.kind !== 'column') return selected
      return raw`case when pg_typeof(${column}) = any('{25,1043}') then ${selectText(column)} else ${selected} end`
    },
    toMany: { collect: (item) => raw`json_agg(${item})` },
  }
}
