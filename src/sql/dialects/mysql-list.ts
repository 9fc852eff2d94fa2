import type { ListDialect } from '../list-dialect.js'
import type { SqlBuilder } from '../primitives.js'

/** Hexadecimal bytes that are all printable ASCII characters, as those of a number or a date are. */
const PRINTABLE = /^(?:[2-6].|7[^F])*$/

export function createMysqlListDialect<Sql>({ allOf, binary, raw }: SqlBuilder<Sql>): ListDialect<Sql> {
  const toText = (value: Sql) => raw`cast(${value} as char character set utf8mb4)`
  return {
    // MariaDB underestimates the length of JSON that has escapes, and a temporary table then truncates it.
    // The second argument makes its type long enough.
    buildArray: (items) =>
      raw`coalesce(json_array(${items}), cast(null as char(16777215) character set utf8mb4))`,
    maxArrayItems: Infinity,
    selectText: (json) => raw`concat('v', ${json})`,
    selectDocument: (column) => raw`concat('v', ${toText(column)})`,

    // MySQL has LATERAL, but MariaDB does not, and a query builder does not reveal which of them it runs on.
    toMany: {
      // Gives `utf8mb4_bin:abc` for text. Numbers, dates and bytes have the collation `binary`, and are in
      // hexadecimal.
      selectLink: (column) =>
        raw`concat(${toText(raw`collation(${column})`)}, ':', ${toText(raw`if(charset(${column}) = 'binary', hex(concat(${column})), ${toText(column)})`)})`,

      matchLink(column, selected, bind) {
        const [, collation = '', charset = '', text = ''] = /^(([a-z\d]+)\w*):(.*)$/s.exec(selected) ?? []
        if (collation === 'binary')
          return binary(
            column,
            '=',
            PRINTABLE.test(text) ? bind(decodeAscii(text)) : raw`unhex(${bind(text)})`,
          )
        const test = binary(column, '=', bind(text))
        if (!collation.endsWith('_bin')) return test
        // A join uses a binary collation if either column has one. The first test is the one that uses an index.
        const convert = (value: Sql) => raw(['convert(', ` using ${charset}) collate ${collation}`], value)
        return allOf([test, binary(convert(column), '=', convert(bind(text)))])
      },
    },
  }
}

function decodeAscii(hex: string): string {
  return hex.replace(/../g, (byte) => String.fromCharCode(Number.parseInt(byte, 16)))
}
