import { fileURLToPath } from 'node:url'
import { type BuildResult, build } from 'esbuild'
import express, { type ErrorRequestHandler, type Express, type Request } from 'express'
import { FilterError, toPageHeaders, toPageLinks } from 'lhs-brackets'
import { bind } from 'lhs-brackets/express'
import { agGrid, dataTables, extJs, muiDataGrid, tabulator } from 'lhs-brackets/grids'
import { countFacets, list, paginate } from 'lhs-brackets/kysely'
import { describeModel } from 'lhs-brackets/openapi'
import { loadPage, openAdapters, selectBooks } from './adapters.js'
import { createOrderRoutes } from './back-office/routes.js'
import type { Clients } from './database.js'
import { explain } from './explain.js'
import {
  books,
  catalogBooks,
  dataTablesBooks,
  endlessBooks,
  feedBooks,
  fullTextBooks,
  gridBooks,
  legacyBooks,
  ownBooks,
  shopBooks,
} from './model.js'
import { openApiDocument } from './openapi.js'

const BROWSER_PACKAGES = [
  'ag-grid-community',
  'chart.js',
  'datatables.net',
  'datatables.net-dt',
  'datatables.net-datetime',
  'datatables.net-searchbuilder',
  'datatables.net-searchbuilder-dt',
  'tabulator-tables',
  'swagger-ui-dist',
]

export async function createApp(clients: Clients): Promise<Express> {
  const adapters = await openAdapters(clients)
  const app = express()

  const lists = [
    ['/api/books', books, adapters.Kysely],
    ['/api/drizzle/books', books, adapters.Drizzle],
    ['/api/prisma/books', books, adapters.Prisma],
    ['/api/memory/books', books, adapters.memory],
    ['/api/full-text/books', fullTextBooks, adapters.Kysely],
  ] as const
  for (const [path, model, adapter] of lists) {
    app.get(path, async (req, res) => {
      res.json(await loadPage(adapter, model.parse(req), getQuery(req)))
    })
    app.get(`${path}/summary`, async (req, res) => {
      res.json(await adapter.summarize(model.parse(req)))
    })
  }

  app.get('/api/catalog/books', bind(catalogBooks), async (req, res) => {
    const page = await list(clients.db.selectFrom('books'), req)
    res.set(toPageHeaders(catalogBooks, req, page)).json(page)
  })

  // The same catalog for a typed input in a JSON body, as a tRPC procedure or an AI tool receives it.
  app.post('/api/catalog/books', express.json(), async (req, res) => {
    res.json(await list(clients.db.selectFrom('books'), catalogBooks.parseInput(req.body)))
  })

  app.get('/api/legacy/books', bind(legacyBooks), async (req, res) => {
    res.json(await paginate(selectBooks(clients.db), req))
  })

  app.get('/api/feed/books', bind(feedBooks), async (req, res) => {
    const page = await paginate(selectBooks(clients.db), req)
    res.json({ ...page, links: toPageLinks(feedBooks, req, page) })
  })

  // A real shop would take the author from its session.
  const asAuthor = bind(ownBooks, (req) => ({ context: { id: 7 }, timeZone: req.get('time-zone') }))
  app.get('/api/my/books', asAuthor, async (req, res) => {
    res.json(await paginate(selectBooks(clients.db), req))
  })

  app.get('/api/endless/books', bind(endlessBooks), async (req, res) => {
    res.json(await paginate(selectBooks(clients.db), req))
  })

  app.get('/api/shop', bind(shopBooks), async (req, res) => {
    const query = selectBooks(clients.db)
    const [page, facets] = await Promise.all([paginate(query, req), countFacets(query, req)])
    res.json({ ...page, facets })
  })

  app.use('/api/orders', createOrderRoutes(clients.db))

  const grids = [
    ['/api/ag-grid', agGrid, gridBooks],
    ['/api/mui', muiDataGrid, gridBooks],
    ['/api/datatables', dataTables, dataTablesBooks],
    ['/api/tabulator', tabulator, gridBooks],
    ['/api/extjs', extJs, books],
  ] as const
  for (const [path, toGrid, model] of grids) {
    app.all(path, async (req, res) => {
      const grid = toGrid(model.with({ timeZone: req.get('time-zone') }))
      const { status, body } = await grid.handle(req, (filter) => paginate(selectBooks(clients.db), filter))
      res.status(status).json(body)
    })
  }

  // Only the SQL adapters can use Postgres's full-text search.
  const playgrounds = [
    ['/api', books, adapters],
    ['/api/full-text', fullTextBooks, { Kysely: adapters.Kysely, Drizzle: adapters.Drizzle }],
  ] as const
  for (const [path, model, compared] of playgrounds) {
    app.get(`${path}/explain`, async (req, res) => {
      res.json(await explain(model, getQuery(req), compared))
    })
    app.get(`${path}/model`, (_, res) => {
      res.json(describeModel(model))
    })
  }

  app.get('/openapi.json', (_, res) => {
    res.json(openApiDocument)
  })

  // React comes only as modules, so each page that uses it is bundled when it is first asked for.
  for (const script of ['mui.js', 'tanstack-table.js']) {
    let bundle: Promise<BuildResult<{ write: false }>> | undefined
    app.get(`/${script}`, async (_, res) => {
      bundle ??= build({
        entryPoints: [folder(`public/${script}`)],
        bundle: true,
        minify: true,
        write: false,
        format: 'esm',
      })
      res.type('js').send((await bundle).outputFiles[0]?.text)
    })
  }

  app.use(express.static(folder('public'), { extensions: ['html'] }))
  for (const name of BROWSER_PACKAGES)
    app.use(`/vendor/${name}`, express.static(folder(`../../node_modules/${name}`)))
  app.use(sendFilterError)
  return app
}

/** Answers the errors that `bind` does not see: those of `parse` and `parseInput`, and a key cursor whose row is missing. */
const sendFilterError: ErrorRequestHandler = (error, _req, res, next) => {
  if (!(error instanceof FilterError)) return next(error)
  res.status(error.status).type('application/problem+json').json(error.toProblem())
}

function getQuery({ url }: Request): string {
  return url.replace(/^[^?]*\??/, '')
}

function folder(path: string): string {
  return fileURLToPath(new URL(path, import.meta.url))
}
