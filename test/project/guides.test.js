import { existsSync, readFileSync } from 'node:fs'
import { DummyDriver, Kysely, PostgresAdapter, PostgresQueryCompiler } from 'kysely'
import { applyFilters, applySort } from 'lhs-brackets/kysely'
import { paginate } from 'lhs-brackets/memory'
import { toPrismaArgs } from 'lhs-brackets/prisma'
import { beforeAll, describe, expect, test } from 'vitest'
import { lower } from '../../src/lower/lower.js'
import { loadRecipes, runRecipe } from '../docs/recipes.js'

beforeAll(() => loadRecipes('The model and the URL'))

const read = (file) => readFileSync(file, 'utf8')

test.each(['CONTRIBUTING.md', 'docs/architecture.md'])('every path that %s mentions exists', (file) => {
  const paths = read(file).match(/(?<=[` ])(src|test|scripts|docs)\/[\w./-]*\w/g)
  expect(paths.length).toBeGreaterThan(10)
  expect(paths.filter((path) => !existsSync(path))).toEqual([])
})

test('every npm script that CONTRIBUTING.md mentions exists', () => {
  const { scripts } = JSON.parse(read('package.json'))
  const names = read('CONTRIBUTING.md').match(/(?<=npm run )[\w:-]+/g)
  expect(names.filter((name) => !(name in scripts))).toEqual([])
})

describe('docs/architecture.md shows', async () => {
  const blocksIn = (language) =>
    read('docs/architecture.md').match(new RegExp(`(?<=^\`\`\`${language}\\n).*?(?=^\`\`\`)`, 'gms'))
  const [pairs, parsed, coreTree, parameters, prismaArgs, rows, page] = blocksIn('json').map((block) =>
    JSON.parse(block),
  )
  const { books, url, request } = await runRecipe('The model and the URL', {}, '{ books, url, request }')
  const toJson = (value, replacer) => JSON.parse(JSON.stringify(value, replacer))

  test('the pairs of its URL', () => {
    expect([...new URL(url, 'http://localhost').searchParams]).toEqual(pairs)
    expect(books.parse(new URLSearchParams(pairs))).toEqual(request)
  })

  test('the parsed request', () => {
    const { where, sort, offset, limit } = request
    expect(toJson({ where, sort, offset, limit })).toEqual(parsed)
  })

  test('the core tree', () => {
    expect(
      toJson(lower(request['~schema']), (name, value) => (name === 'field' ? value.key : value)),
    ).toEqual(coreTree)
  })

  test('the SQL and its parameters', () => {
    const dialect = {
      createAdapter: () => new PostgresAdapter(),
      createDriver: () => new DummyDriver(),
      createQueryCompiler: () => new PostgresQueryCompiler(),
    }
    const query = new Kysely({ dialect }).selectFrom('books').selectAll()
    const compiled = applySort(applyFilters(query, request), request).compile()
    expect(compiled.sql).toBe(blocksIn('sql')[0].trim().replace(/\s+/g, ' '))
    expect(compiled.parameters).toEqual(parameters)
  })

  test("Prisma's arguments", () => {
    expect(toJson(toPrismaArgs(request, { provider: 'postgresql' }))).toEqual(prismaArgs)
  })

  test('the page', () => {
    expect(paginate(rows, request)).toEqual(page)
  })
})
