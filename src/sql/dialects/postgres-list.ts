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
    toMany: { collect: (item) => raw`json_agg(${item})` },
  }
}
