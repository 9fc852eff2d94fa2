import type { ListDialect } from '../list-dialect.js'
import type { SqlBuilder } from '../primitives.js'

export function createPostgresListDialect<S>({ raw }: SqlBuilder<S>): ListDialect<S> {
  const selectText = (json: S) => raw`'v' || cast(${json} as text)`
  return {
    buildArray: (items) => raw`json_build_array(${items})`,
    maxArrayItems: 100,
    selectText,
    selectDocument: selectText,
    embedsIntegers: true,
    toMany: { collect: (item) => raw`json_agg(${item})` },
  }
}
