import type { ListDialect } from '../list-dialect.js'
import type { SqlBuilder } from '../primitives.js'

export function createSqliteListDialect<Sql>({ raw }: SqlBuilder<Sql>): ListDialect<Sql> {
  return {
    buildArray: (items) => raw`json_array(${items})`,
    // D1 allows a function no more arguments.
    maxArrayItems: 32,
    selectText: (json) => raw`'v' || ${json}`,
    selectDocument: (column) =>
      raw`case typeof(${column}) when 'blob' then 'b' || hex(${column}) else 'v' || ${column} end`,
    // JSON keeps 15 digits of a double. Without the `!`, `printf` keeps 16.
    selectExactly: (column, selected) =>
      raw`case typeof(${column}) when 'real' then printf('d%!.20e', ${column}) else ${selected} end`,
    toMany: { collect: (item) => raw`json_group_array(json(${item}))` },
  }
}
