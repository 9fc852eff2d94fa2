// Reads the first related rows of many parents, whose links are bound as one JSON array. MySQL follows an index
// from each parent, and stops at the limit:
//
//   select … from json_table(?, …) as listparents,
//     lateral (select * from listscoped where book_id = listparents.link0 order by book_id, stars desc limit 5)
//
// MariaDB has no LATERAL. It numbers all the related rows with `row_number()`, and keeps the first. That is slow
// for a parent that is *crowded* with related rows, so a few of those get a subquery of their own:
//
//   … union all (select * from listscoped where book_id = ? order by stars desc limit 5)

import type { FirstRows, ListDialect } from '../list-dialect.js'
import { joinWithCommas, type SqlBuilder } from '../primitives.js'
import { UNNAMED } from '../select.js'
import { createMysqlLinks, type SelectedLink } from './mysql-links.js'

/** `isCrowded` is null on MySQL. A query builder does not reveal which server it runs on, so the server says. */
type SelectedParent = readonly [isCrowded: number | boolean | null, ...links: SelectedLink[]]

interface Parent {
  readonly index: number
  readonly isCrowded: SelectedParent[0]
  readonly links: readonly SelectedLink[]
}

/** A parent is crowded if it has more than this many related rows beyond the limit. */
const MAX_SPARE_ROWS = 50

/** The most crowded parents that get a subquery. MariaDB parses and plans the scope again for each. */
const MAX_SUBQUERIES = 25

export function createMysqlListDialect<Sql>(sql: SqlBuilder<Sql>): ListDialect<Sql> {
  const { allOf, raw } = sql
  const linkSql = createMysqlLinks(sql)

  function selectFirstRows(request: FirstRows<Sql>): Sql {
    const { parents: selected, linkColumns, order, lastDirection, limit, bind } = request
    const parents = (selected as readonly SelectedParent[]).map(
      ([isCrowded, ...links], index): Parent => ({ index, isCrowded, links }),
    )
    const orderBy = order.length > 0 ? raw`order by ${joinWithCommas(sql, order)}` : raw``
    const first = raw([String(limit)])
    const match = (group: readonly Parent[], getText: (position: number) => Sql) =>
      allOf(
        linkColumns.map((column, position) =>
          linkSql.match(
            column,
            getText(position),
            group.map(({ links }) => links[position] as SelectedLink),
          ),
        ),
      )
    const isLinked = match(parents, (position) => raw([`listparents.link${position}`]))

    function toTable(group: readonly Parent[]): Sql {
      const rows = group.map(({ index, links }) => [index, ...links.map(([value]) => value)])
      const columns = linkColumns.map(
        (_, position) => `link${position} longtext character set utf8mb4 path '$[${position + 1}]'`,
      )
      const end = `, '$[*]' columns (listparent int path '$[0]', ${columns.join(', ')})) as listparents`
      return raw(['json_table(', end], bind(JSON.stringify(rows)))
    }

    if (parents[0]?.isCrowded === null) {
      // In a lateral subquery, MySQL sorts by an index only if ORDER BY starts with the link. In the direction of the
      // last term, it fits both `(book_id, stars desc, id)` for `-stars,id`, and `(book_id, id)` for `-id`.
      const byLink = linkColumns.map((column) => raw(['', ` ${lastDirection}`], column))
      const rows = raw`select listpicked.* from listscoped as listpicked where ${isLinked} order by ${joinWithCommas(sql, [...byLink, ...order])} limit ${first}`
      return raw`select listparents.listparent, listfirst.* from ${toTable(parents)}, lateral (${rows}) as listfirst`
    }

    const crowded = parents.filter(({ isCrowded }) => isCrowded).slice(0, MAX_SUBQUERIES)
    const others = toTable(parents.filter((parent) => !crowded.includes(parent)))
    const rank = raw`row_number() over (partition by listparents.listparent ${orderBy})`
    const ranked = raw`select listparents.listparent, ${rank} as listrank, listpicked.* from ${others} straight_join listscoped as listpicked on ${isLinked}`
    return crowded.reduce((union, parent) => {
      const isOwn = match([parent], (position) => bind(parent.links[position]?.[0]))
      return raw`${union} union all (select ${raw([String(parent.index)])}, 0, listpicked.* from listscoped as listpicked where ${isOwn} ${orderBy} limit ${first})`
    }, raw`select * from (${ranked}) as listranked where listrank <= ${first}`)
  }

  return {
    // MariaDB underestimates the length of JSON that has escapes, and a temporary table then truncates it.
    // The second argument makes its type long enough.
    buildArray: (items) =>
      raw`coalesce(json_array(${items}), cast(null as char(16777215) character set utf8mb4))`,
    maxArrayItems: Infinity,
    selectText: (json) => raw`concat('v', ${json})`,
    selectDocument: (column) => raw`concat('v', cast(${column} as char character set utf8mb4))`,

    toMany: {
      selectParent(columns, { from, joins, links }, limit) {
        const pairs = columns.map((column, position) => [column, links[position] as Sql] as const)
        // This only chooses between two ways to read the same rows. So it can leave out the scope, and compare
        // bytes, which works for any two collations.
        const spareRow = sql.select({
          columns: { [UNNAMED]: raw`1` },
          from,
          joins,
          where: allOf(pairs.map(([column, link]) => sql.binary(link, '=', raw`cast(${column} as binary)`))),
          limit: 1,
          offset: limit + MAX_SPARE_ROWS,
        })
        return [
          raw`if(version() like '%MariaDB%', ${spareRow} is not null, null)`,
          ...pairs.map(([column, link]) =>
            linkSql.select(column, sql.select({ columns: { [UNNAMED]: link }, from, joins, limit: 0 })),
          ),
        ]
      },
      hasLink: (parent) => (parent.slice(1) as SelectedLink[]).every(([value]) => value !== null),
      selectFirstRows,
      // The text alone would misplace a TIMESTAMP in the hour that repeats when clocks go back.
      listDateSortKeys: (column, text) => [raw`left(${text}, 10)`, column, text],
    },
  }
}
