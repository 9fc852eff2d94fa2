import { CamelCasePlugin, IdentifierNode, OperationNodeTransformer, sql } from 'kysely'
import { defineFilter, f } from 'lhs-brackets'
import { applyFilters, applySort, paginate } from 'lhs-brackets/kysely'
import { beforeAll, describe, expect, test } from 'vitest'
import { useEngine } from '../support/adapters.js'
import { ENGINES } from '../support/engines.js'
import { times } from '../support/outcomes.js'

/** None of these may run twice: each changes its own output again. */
function plugin(methods) {
  class Transformer extends OperationNodeTransformer {}
  Object.assign(Transformer.prototype, methods)
  return {
    transformQuery: ({ node }) => new Transformer().transformNode(node),
    transformResult: async ({ result }) => result,
  }
}

const encrypt = (value) => (/^(enc:)*(ann|bob)$/.test(value) ? `enc:${value}` : value)
const values = plugin({
  transformValue: (node) => ({ ...node, value: encrypt(node.value) }),
  transformPrimitiveValueList: (node) => ({ ...node, values: node.values.map(encrypt) }),
})
const prefixed = (names) =>
  plugin({
    transformSchemableIdentifier: (node) =>
      names.test(node.identifier.name)
        ? { ...node, identifier: IdentifierNode.create(`app_${node.identifier.name}`) }
        : node,
  })
const columns = plugin({
  transformColumn: (node) => ({ ...node, column: IdentifierNode.create(`c_${node.column.name}`) }),
})

const same = (name) => name
const snake = (name) => name.replace(/[A-Z\d]/g, '_$&')

/** Each plugin, with the names that it makes of tables and columns. */
const PLUGINS = [
  ['no plugin', [], same, same],
  ['a prefix for every table', [prefixed(/./)], (name) => `app_${name}`, same],
  ['a prefix for known tables', [prefixed(/Notes|Tags/)], (name) => `app_${name}`, same],
  ['a prefix for columns', [columns], same, (name) => `c_${name}`],
  [
    'upper case',
    [new CamelCasePlugin({ upperCase: true, underscoreBeforeDigits: true })],
    ...Array(2).fill((name) => snake(name).toUpperCase()),
  ],
  [
    'underscores',
    [new CamelCasePlugin({ underscoreBeforeDigits: true, underscoreBetweenUppercaseLetters: true })],
    ...Array(2).fill((name) => snake(name).toLowerCase()),
  ],
]

const notes = defineFilter({
  fields: {
    id: f.int(),
    owner: f.string(),
    line2: f.string(),
    tags: f.many({ tagName: f.string() }, { table: 'myTags', from: 'id', to: 'noteId' }),
    parent: f.one({ line2: f.string() }, { table: 'myNotes', from: 'parentId', to: 'id' }).nullable(),
  },
  sortable: ['line2', 'parent.line2'],
})

describe.each(ENGINES)('on %s', (name) => {
  describe.each(PLUGINS)('with a plugin that rewrites values, and %s', (_, plugins, table, column) => {
    const engine = useEngine(name, {})
    const from = (source = 'myNotes') =>
      [values, ...plugins].reduce((db, p) => db.withPlugin(p), engine.db).selectFrom(source)
    const idColumn = sql.raw(name === 'mysql' ? column('id') : `"${column('id')}"`)
    const notAnns = () => from().select('id as n').where('owner', '<>', 'ann').where(sql`${idColumn} > 0`)
    const idsIn = (rows) => rows.map((row) => row.n)

    beforeAll(async () => {
      const create = (named, types) =>
        sql`create table ${sql.id(table(named))} (${sql.join(Object.entries(types).map(([n, type]) => sql`${sql.id(column(n))} ${sql.raw(type)}`))})`
      for (const statement of [
        create('myNotes', { id: 'integer primary key', owner: 'text', line2: 'text', parentId: 'integer' }),
        create('myTags', { noteId: 'integer', tagName: 'text' }),
        sql`insert into ${sql.id(table('myNotes'))} values (1, 'enc:ann', 'c', null), (2, 'enc:bob', 'b', 1), (3, 'enc:bob', 'a', 2), (4, 'cy', 'a', null)`,
        sql`insert into ${sql.id(table('myTags'))} values (1, 'x'), (2, 'x'), (3, 'y')`,
      ])
        await statement.execute(engine.db)
    })

    test.each([
      ['id[gt]=0', [2, 3, 4]],
      ['owner=ann', []],
      ['owner=bob', [2, 3]],
      [`owner[nin]=bob,${times(99, (i) => i, ',')}`, [4]],
      ['tags.tagName=x', [2]],
      ['parent.line2[ne]=c&sort=-parent.line2', [4, 3]],
    ])("the caller's condition holds beside %s", async (query, ids) => {
      const req = notes.parse(query)
      expect(idsIn(await applySort(applyFilters(notAnns(), req), req).execute())).toEqual(ids)
      const page = await paginate(notAnns(), notes.parse(`${query}&pageSize=1`))
      expect([idsIn(page.data), page.total]).toEqual([ids.slice(0, 1), ids.length])
    })

    test('a formula gets the name that its table has after the plugins', async () => {
      const quote = name === 'mysql' ? '`' : '"'
      const loud = (key) => f.string().formula((t) => `upper(${t}.${quote}${column(key)}${quote})`)
      const fields = {
        id: f.int(),
        loud: loud('line2'),
        myTags: f.many({ loud: loud('tagName') }, { table: 'myTags', from: 'id', to: 'noteId' }),
        parent: f.one({ loud: loud('line2') }, { table: 'myNotes', from: 'parentId', to: 'id' }).nullable(),
      }
      const model = defineFilter({ fields, sortable: ['parent.loud'] })
      const req = model.parse('loud[lt]=C&myTags.loud[in]=X,Y&sort=parent.loud')
      for (const query of [from(), from('myNotes as ownNotes2')].map((start) => start.select('id as n'))) {
        expect(idsIn(await applySort(applyFilters(query, req), req).execute())).toEqual([3, 2])
        expect(idsIn((await paginate(query, req)).data)).toEqual([3, 2])
      }
    })

    test("the caller's raw `or` holds, under two filters", async () => {
      const either = from()
        .select('id as n')
        .where(sql`${idColumn} = 1 or ${sql.ref('owner')} = ${'bob'}`)
      const twice = applyFilters(applyFilters(either, notes.parse('id[gt]=1')), notes.parse('id[ne]=3'))
      expect(idsIn(await twice.execute())).toEqual([2])
    })

    test("the caller's `or` in a raw operator holds", async () => {
      const either = from().select('id as n').where('id', sql`= 1 or ${idColumn} =`, 2)
      expect(idsIn(await applyFilters(either, notes.parse('id[gt]=1')).execute())).toEqual([2])
    })

    test('rows that merge are sorted and counted', async () => {
      const lines = from().select('line2 as n')
      for (const query of [lines.distinct(), lines.groupBy('line2')]) {
        const page = await paginate(query, notes.parse('sort=-line2&pageSize=2&id[gt]=0'))
        expect([idsIn(page.data), page.total]).toEqual([['c', 'b'], 3])
      }
    })
  })
})
