import { readdirSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path/posix'
import ts from 'typescript'
import { expect, test } from 'vitest'

const FOR_ADAPTERS = [
  'ast/',
  'lower/',
  'adapters/like',
  'adapters/refusals',
  'adapters/rejections',
  'adapters/facet-results',
]

/** What each part of `src` may import, apart from itself. Imports of types count. */
const MAY_IMPORT = {
  'ast/': [],
  'lower/': ['ast/'],
  'parse/': ['ast/', 'lower/', 'qs', 'date-fns/', '@date-fns/'],
  'dsl/': ['ast/', 'parse/'],
  'schema/prisma/generator': ['schema/', 'node:'],
  'schema/': ['ast/', 'parse/', 'dsl/'],
  'adapters/kysely/check/': ['ast/', 'schema/check/', 'adapters/sql/', 'adapters/kysely/', 'kysely'],
  'adapters/drizzle/schema/': ['schema/', 'adapters/drizzle/', 'drizzle-orm'],
  'adapters/sql/': FOR_ADAPTERS,
  'adapters/kysely/': [...FOR_ADAPTERS, 'adapters/sql/', 'kysely'],
  'adapters/drizzle/': [...FOR_ADAPTERS, 'adapters/sql/', 'drizzle-orm'],
  'adapters/prisma/': [...FOR_ADAPTERS, '@prisma/client/extension'],
  'adapters/memory/': ['ast/', 'lower/', 'adapters/stored-values', 'adapters/facet-results'],
  'adapters/': ['ast/', 'lower/'],
  'http/express': ['ast/', 'dsl/', 'express'],
  'http/': ['ast/', 'parse/'],
  'openapi/': ['ast/', 'parse/', 'dsl/'],
  'grids/': ['ast/', 'parse/', 'dsl/', 'http/'],
  index: ['ast/', 'dsl/', 'http/read-params'],
}

const graph = new Map(
  readdirSync('src', { recursive: true })
    .filter((file) => file.endsWith('.ts'))
    .map((file) => [
      file,
      ts
        .preProcessFile(readFileSync(join('src', file), 'utf8'))
        .importedFiles.map(({ fileName }) =>
          fileName[0] === '.' ? join(dirname(file), fileName).replace(/js$/, 'ts') : fileName,
        ),
    ]),
)

test('imports run one way, toward src/ast', () => {
  const strays = [...graph].flatMap(([file, imports]) => {
    const [own, others] = Object.entries(MAY_IMPORT).find(([part]) => file.startsWith(part))
    return imports
      .filter((to) => ![own, ...others].some((part) => to.startsWith(part)))
      .map((to) => `${file} -> ${to}`)
  })
  expect([graph.get('index.ts').length > 0, strays]).toEqual([true, []])
})

test('no import closes a cycle', () => {
  const left = new Map(graph)
  for (let size = Infinity; left.size < size; ) {
    size = left.size
    for (const [file, imports] of left) if (!imports.some((to) => left.has(to))) left.delete(file)
  }
  expect([...left.keys()]).toEqual([])
})
