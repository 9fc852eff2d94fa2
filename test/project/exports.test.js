import { readFileSync } from 'node:fs'
import ts from 'typescript'
import { expect, test } from 'vitest'

// What is exported stays for good. Types are listed too.
const EXPORTS = {
  '.': 'CursorPage Facets Field FilterError FilterIssue FilterModel FilterNode FilterOperations FilterRequest ListRow ModelWithoutContext Page QueryModel Summary TimeSpan UncountedPage defineFilter defineQuery f readParams toPageHeaders toPageLinks',
  './kysely': 'applyFilters applySort checkModel countFacets findOne list listAll paginate summarize',
  './drizzle':
    'DrizzleSchema countFacets findOne fromDrizzle list listAll paginate summarize toDrizzleOrderBy toDrizzleWhere',
  './prisma':
    'PrismaArgs PrismaWhere countFacets findOne list listAll paginate summarize toPrismaArgs toPrismaWhere',
  './sql': 'countFacets findOne list listAll paginate summarize toSqlOrderBy toSqlWhere',
  './memory': 'applyFilters applySort countFacets findOne list listAll paginate summarize toPredicate',
  './express': 'Middleware bind',
  './openapi':
    'JsonSchema Parameter describeModel problemSchema toOpenApiHeaders toOpenApiParameters toPageSchema toSummarySchema',
  './csv': 'toCsv',
  './input': 'inputSchema',
  './grids': 'Grid agGrid dataTables extJs muiDataGrid tabulator',
  './schema': 'Schema defineSchema',
  './client': 'FilterInput fromQueryString fromTableState omitEmpty toQueryString toTableState',
}

test('each import path exports these names and no others', () => {
  const entries = Object.entries(JSON.parse(readFileSync('package.json', 'utf8')).exports)
    .filter(([, target]) => target.default)
    .map(([path, target]) => [path, target.default.replace('./dist', 'src').replace(/js$/, 'ts')])
  const program = ts.createProgram(
    entries.map(([, file]) => file),
    { noResolve: true, noLib: true },
  )
  const checker = program.getTypeChecker()
  const namesIn = (file) =>
    checker
      .getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)))
      .map(({ name }) => name)
  expect(Object.fromEntries(entries.map(([path, file]) => [path, namesIn(file).sort().join(' ')]))).toEqual(
    EXPORTS,
  )
})
