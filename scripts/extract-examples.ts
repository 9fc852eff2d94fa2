// Writes each example of the docs and of the source's comments to a file, for the type checker.
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { parseCodeBlocks, parseGuideBlocks } from './markdown.js'

const FOLDER = 'test/docs/generated'

/** A comment's example shows no imports, so it gets those that its reader would have. */
function importsFor(example: string): string {
  const signs = {
    kysely: /\bdb\b/,
    drizzle: /\borm\.|Drizzle/,
    prisma: /\bprisma\./,
    sql: /\bpool\./,
    memory: /^/,
  }
  const adapter = Object.entries(signs).find(([, sign]) => sign.test(example))?.[0] as keyof typeof signs
  const names = {
    '': 'defineFilter, defineQuery, f, FilterError, readParams, toPageHeaders, toPageLinks',
    '/client': 'fromQueryString, fromTableState, omitEmpty, toQueryString, toTableState',
    '/csv': 'toCsv',
    '/express': 'bind',
    '/grids': 'agGrid, dataTables, extJs, muiDataGrid, tabulator',
    '/input': 'inputSchema',
    '/openapi':
      'describeModel, problemSchema, toOpenApiHeaders, toOpenApiParameters, toPageSchema, toSummarySchema',
    [`/${adapter}`]: {
      kysely: 'applyFilters, applySort, checkModel, countFacets, findOne, list, listAll, paginate, summarize',
      drizzle:
        'fromDrizzle, countFacets, findOne, list, listAll, paginate, summarize, toDrizzleOrderBy, toDrizzleWhere',
      prisma: 'countFacets, findOne, list, listAll, paginate, summarize, toPrismaArgs, toPrismaWhere',
      sql: 'countFacets, findOne, list, listAll, paginate, summarize, toSqlOrderBy, toSqlWhere',
      memory:
        'applyFilters, applySort, countFacets, findOne, list, listAll, paginate, summarize, toPredicate',
    }[adapter],
  }
  const types =
    'CursorPage, Facets, FilterIssue, FilterModel, FilterNode, FilterOperations, FilterRequest, ListRow, Page, QueryModel, Summary, UncountedPage'
  const lines = Object.entries(names).map(([path, list]) => `import { ${list} } from 'lhs-brackets${path}'`)
  return [...lines, `import type { ${types} } from 'lhs-brackets'`, ''].join('\n')
}

function examplesIn(file: string): string[] {
  const text = readFileSync(file, 'utf8')
  // The tutorial has its own dependencies, so check:package type-checks it where they are installed.
  if (file === 'docs/getting-started.md') return []
  if (file.endsWith('.md')) {
    const blocks = file.startsWith('docs/guides/') ? parseGuideBlocks(text) : parseCodeBlocks(text)
    return blocks.filter(({ language }) => /^[jt]s$/.test(language)).map(({ code }) => code)
  }
  return Array.from(text.matchAll(/@example\n(.*?)\*\//gs), ([, lines = '']) => {
    const code = lines.replace(/^ *\* ?/gm, '')
    return importsFor(code) + code
  })
}

const filesIn = (folder: string) =>
  readdirSync(folder, { recursive: true }).map((file) => `${folder}/${file}`)

rmSync(FOLDER, { recursive: true, force: true })
mkdirSync(`${FOLDER}/filters`, { recursive: true })
writeFileSync(
  `${FOLDER}/filters/schema.ts`,
  "export { schema } from '../../../../prisma/generated-filters/schema.js'\n",
)
writeFileSync(`${FOLDER}/model.ts`, "export { books } from '../../types/database.js'\n")
for (const file of ['README.md', ...filesIn('docs'), ...filesIn('src')].filter((name) =>
  /\.(md|ts)$/.test(name),
)) {
  for (const [index, code] of examplesIn(file).entries()) {
    writeFileSync(`${FOLDER}/${file.replace(/\W/g, '-')}-${index + 1}.ts`, `${code}\nexport {}\n`)
  }
}
