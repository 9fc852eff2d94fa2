// Carries the link of a parent from one statement to the next. The value travels as text, so the types of both
// columns are selected with it: `['7', 'scalar', 'scalar']` is compared as `book_id = cast('7' as decimal(65, 0))`.

import type { SqlBuilder } from '../primitives.js'

/** A type is `scalar` for a number, a date or a time, `binary` for bytes, and the collation for text. */
export type SelectedLink = readonly [value: string | null, parentType: string, relatedType: string]

const INTEGER = /^-?\d{1,65}$/
const DECIMAL = /^-?\d{1,35}(\.\d{1,30})?$/

export function createMysqlLinks<Sql>({ allOf, binary, raw }: SqlBuilder<Sql>) {
  const toText = (value: Sql) => raw`cast(${value} as char character set utf8mb4)`
  // Numbers and dates also have the charset `binary`, until `concat` makes text of them.
  const isBytes = (value: Sql) => raw`charset(concat(${value})) = 'binary'`
  const selectType = (value: Sql) =>
    toText(raw`if(${isBytes(value)}, 'binary', replace(collation(${value}), 'binary', 'scalar'))`)
  const collate = (value: Sql, collation: string) =>
    raw(['convert(', ` using ${getCharset(collation)}) collate ${collation}`], value)

  return {
    /** Selects a `SelectedLink`. Only the type of `related` is read. */
    select(column: Sql, related: Sql): Sql {
      const value = raw`if(${isBytes(column)}, ${toText(raw`hex(${column})`)}, ${toText(column)})`
      return raw`json_array(${value}, ${selectType(column)}, ${selectType(related)})`
    },

    /**
     * Tests the related column as a join would, in a form that its index can serve. `links` has this link of every
     * parent, and `text` is the value of one of them.
     */
    match(column: Sql, text: Sql, links: readonly SelectedLink[]): Sql {
      const [, parentType = '', relatedType = ''] = links[0] ?? []
      if (!/^\w+$/.test(parentType + relatedType))
        throw new TypeError("list needs the query's plugins to leave its extra columns alone.")
      const equals = (value: Sql) => binary(column, '=', value)
      const allMatch = (pattern: RegExp) => links.every(([value]) => pattern.test(value ?? ''))

      if (parentType === 'binary') return equals(raw`unhex(${text})`)
      if (relatedType === 'binary')
        return equals(raw`cast(${parentType === 'scalar' ? text : collate(text, parentType)} as binary)`)
      if (relatedType === 'scalar') {
        // Text would be compared with a number as a double, which has too few digits.
        if (allMatch(INTEGER)) return equals(raw`cast(${text} as decimal(65, 0))`)
        return equals(allMatch(DECIMAL) ? raw`cast(${text} as decimal(65, 30))` : text)
      }
      const indexed = equals(collate(text, relatedType))
      if (!joinsInParentCollation(parentType, relatedType)) return indexed
      return allOf([indexed, binary(collate(column, parentType), '=', collate(text, parentType))])
    },
  }
}

/** Of two charsets, a join uses the wider. Of two collations of one charset, it uses the binary one. */
function joinsInParentCollation(parent: string, related: string): boolean {
  if (parent === 'scalar' || parent === related) return false
  if (getCharset(parent) === getCharset(related)) return parent.endsWith('_bin')
  return parent.startsWith('utf') && getCharset(related) !== 'utf8mb4'
}

function getCharset(collation: string): string {
  return collation.replace(/_.*/, '')
}
