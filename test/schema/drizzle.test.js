import * as orm from 'drizzle-orm'
import * as mysql from 'drizzle-orm/mysql-core'
import * as pg from 'drizzle-orm/pg-core'
import * as sqlite from 'drizzle-orm/sqlite-core'
import { defineFilter, f } from 'lhs-brackets'
import { fromDrizzle } from 'lhs-brackets/drizzle'
import { toOpenApiParameters } from 'lhs-brackets/openapi'
import { expect, test } from 'vitest'

const SAFE = Number.MAX_SAFE_INTEGER

/** The field that a column gives, as `kind storage` and then any bounds, members or nullability. */
function describe(table, column) {
  const model = defineFilter(fromDrizzle({ t: table('t', { c: column }) }).pick('t', { c: true }))
  const { kind, storage, members, nullable } = model.parse('')['~schema'].model.fields.c
  const { minimum, maximum } = toOpenApiParameters(model).find(({ name }) => name === 'c')?.schema ?? {}
  return [
    kind === 'array' && 'list',
    storage,
    minimum,
    maximum,
    members?.join(),
    kind !== 'array' && !nullable && 'required',
  ]
    .filter((part) => part !== undefined && part !== false)
    .join(' ')
}

const on = (table, cases) => cases.map(([expected, column]) => [expected, table, column])

test.each([
  ...on(pg.pgTable, [
    ['int -32768 32767 required', pg.smallserial()],
    [`int ${-SAFE} ${SAFE}`, pg.bigint({ mode: 'number' })],
    ['bigint required', pg.bigserial({ mode: 'bigint' })],
    ['single', pg.real()],
    ['float', pg.doublePrecision()],
    ['decimal', pg.numeric({ precision: 5, scale: 2, mode: 'number' })],
    ['padded', pg.char({ length: 2 })],
    ['string required', pg.varchar({ length: 2 }).notNull()],
    ['enum b,a', pg.text({ enum: ['b', 'a'] })],
    ['list enum x,y', pg.pgEnum('e', ['x', 'y'])().array()],
    ['list uuid', pg.uuid().array()],
    ['date', pg.date({ mode: 'date' })],
    ['time', pg.time({ precision: 3 })],
    ['datetime', pg.timestamp({ mode: 'string', precision: 3, withTimezone: true })],
  ]),
  ...on(mysql.mysqlTable, [
    ['int 0 255', mysql.tinyint({ unsigned: true })],
    ['int 0 4294967295', mysql.int({ unsigned: true })],
    [`int 0 ${SAFE} required`, mysql.serial()],
    ['int 1901 2155', mysql.year()],
    ['single', mysql.float()],
    ['float', mysql.real()],
    ['float', mysql.float({ precision: 30 })],
    ['boolean', mysql.boolean()],
    ['string', mysql.mediumtext()],
    ['datetime', mysql.timestamp({ fsp: 6 })],
  ]),
  ...on(sqlite.sqliteTable, [
    [`int ${-SAFE} ${SAFE}`, sqlite.integer()],
    ['boolean', sqlite.integer({ mode: 'boolean' })],
    ['seconds', sqlite.integer({ mode: 'timestamp' })],
    ['milliseconds', sqlite.integer({ mode: 'timestamp_ms' })],
    ['float', sqlite.real()],
    ['string', sqlite.text({ length: 3 })],
  ]),
])('a column becomes %s', (expected, table, column) => {
  expect(describe(table, column)).toBe(expected)
})

test.each([
  ['is JSON', pg.pgTable, pg.jsonb()],
  ['is JSON', sqlite.sqliteTable, sqlite.text({ mode: 'json' })],
  ['is a list of datetimes', pg.pgTable, pg.timestamp().array()],
  ['holds bytes', mysql.mysqlTable, mysql.binary({ length: 16 })],
  ['cannot be filtered', pg.pgTable, pg.time({ withTimezone: true })],
  ['cannot be filtered', pg.pgTable, pg.customType({ dataType: () => 'text' })()],
])('a column that %s cannot be picked', (reason, table, column) => {
  expect(() => describe(table, column)).toThrow(reason)
})

test.each([
  [pg, pg.pgTable, pg.integer],
  [mysql, mysql.mysqlTable, mysql.int],
  [sqlite, sqlite.sqliteTable, sqlite.integer],
])('the key is the primary one, or else a unique one with no nulls', (core, table, int) => {
  const keyOf = (extras) => {
    const t = table('t', { a: int('x'), b: int('y').notNull(), c: int().notNull() }, extras)
    return fromDrizzle({ t }).pick('t', {}).key
  }
  expect([
    keyOf(({ a, b, c }) => [core.unique().on(b), core.primaryKey({ columns: [c, a] })]),
    keyOf(({ a, c }) => [core.unique().on(a), core.uniqueIndex('i').on(c)]),
    keyOf(({ b }) => [core.index('i').on(b)]),
  ]).toEqual([['c', 'a'], ['c'], []])
})

test('a key of a custom type is kept, or else must be picked', () => {
  const pickWith = (type, selection) => {
    const t = pg.pgTable('t', {
      id: pg
        .customType({ dataType: () => type })()
        .primaryKey(),
    })
    const { key, fields } = defineFilter(fromDrizzle({ t }).pick('t', selection)).parse('')['~schema'].model
    return [key, fields.id.storage]
  }
  expect(pickWith('uuid', {})).toEqual([['id'], 'uuid'])
  expect(pickWith('ltree', { id: f.string() })).toEqual([['id'], 'string'])
  expect(() => pickWith('ltree', {})).toThrow('It is the key')
})

test('a view has no key, and may hold nulls', () => {
  const t = pg.pgTable('t', { id: pg.integer().primaryKey() })
  const v = pg.pgView('v').as((query) => query.select().from(t))
  const { key, fields } = defineFilter(fromDrizzle({ v }).pick('v', { id: true })).parse('')['~schema'].model
  expect([key, fields.id.nullable]).toEqual([[], true])
})

test('a relation that a pick would get wrong is refused', () => {
  const a = pg.pgTable('a', { id: pg.integer().primaryKey() })
  const b = pg.pgTable('b', { aId: pg.integer() })
  const [given, reason] = orm.defineRelations
    ? [
        {
          a,
          b,
          relations: orm.defineRelations({ a, b }, (r) => ({
            a: { bs: r.many.b({ from: r.a.id, to: r.b.aId, where: { aId: 1 } }) },
          })),
        },
        'has a `where`',
      ]
    : [
        { a, b, ofA: orm.relations(a, ({ many }) => ({ bs: many(b) })) },
        'no single relation on its other side',
      ]
  expect(() => fromDrizzle(given).pick('a', { bs: {} })).toThrow(reason)
})
