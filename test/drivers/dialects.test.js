import {
  DefaultQueryCompiler,
  DummyDriver,
  Kysely,
  MssqlQueryCompiler,
  MysqlQueryCompiler,
  PostgresAdapter,
  PostgresQueryCompiler,
  SqliteQueryCompiler,
} from 'kysely'
import { applyFilters } from 'lhs-brackets/kysely'
import { expect, test } from 'vitest'
import { books } from '../support/books.js'

function compile(Compiler, placeholder, options) {
  class Custom extends Compiler {
    getCurrentParameterPlaceholder() {
      return placeholder.replace('n', this.numParameters)
    }
  }
  const dialect = {
    createAdapter: () => new PostgresAdapter(),
    createDriver: () => new DummyDriver(),
    createQueryCompiler: () => new Custom(),
  }
  const query = new Kysely({ dialect }).selectFrom('books').selectAll()
  return applyFilters(query, books.parse('title[contains]=a'), options).compile().sql
}

test.each([
  ['mysql', ':n', MysqlQueryCompiler],
  ['postgres', ':n', PostgresQueryCompiler],
  ['sqlite', '$n', SqliteQueryCompiler],
  ['sqlite', '?n', SqliteQueryCompiler],
])('%s is known with placeholders like %s', (dialect, placeholder, Compiler) => {
  expect(compile(Compiler, placeholder)).toBe(compile(Compiler, placeholder, { dialect }))
})

test("a compiler like DuckDB's is refused until it is named", () => {
  expect(() => compile(DefaultQueryCompiler, '?')).toThrow('pass the option "dialect"')
  expect(compile(DefaultQueryCompiler, '?', { dialect: 'postgres' })).toContain('like ?')
})

test('SQL Server is refused', () => {
  expect(() => compile(MssqlQueryCompiler, '@n')).toThrow('SQL Server')
})
