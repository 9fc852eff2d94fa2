import { fileURLToPath } from 'node:url'
import { type BuildResult, build } from 'esbuild'
import express, { type ErrorRequestHandler, type Express } from 'express'
import { FilterError, toPageHeaders, toPageLinks } from 'lhs-brackets'
import { bind } from 'lhs-brackets/express'
import { agGrid, dataTables, extJs, muiDataGrid, tabulator } from 'lhs-brackets/grids'
import { countFacets, list, paginate } from 'lhs-brackets/kysely'
import { openAdapters, selectBooks } from './adapters.js'
import { createOrderRoutes } from './back-office/routes.js'
import type { Clients } from './database.js'
import { explain, explainSql } from './explain.js'
import {
  books,
  catalogBooks,
  endlessBooks,
  feedBooks,
  fullTextBooks,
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

  const lists = {
    '/api/books': adapters.kysely,
    '/api/drizzle/books': adapters.drizzle,
    '/api/prisma/books': adapters.prisma,
    '/api/memory/books': adapters.memory,
  }
  for (const [path, loadPage] of Object.entries(lists)) {
    app.get(path, bind(books), async (_, res) => {
      res.json(await loadPage(res.locals.query))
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

  app.get('/api/full-text/books', bind(fullTextBooks), async (req, res) => {
    res.json(await paginate(selectBooks(clients.db), req))
  })

  app.get('/api/shop', bind(shopBooks), async (req, res) => {
    const query = selectBooks(clients.db)
    const [page, facets] = await Promise.all([paginate(query, req), countFacets(query, req)])
    res.json({ ...page, facets })
  })

  app.use('/api/orders', createOrderRoutes(clients.db))

  const grids = {
    '/api/ag-grid': agGrid,
    '/api/mui': muiDataGrid,
    '/api/datatables': dataTables,
    '/api/tabulator': tabulator,
    '/api/extjs': extJs,
  }
  for (const [path, toGrid] of Object.entries(grids)) {
    app.all(path, async (req, res) => {
      const grid = toGrid(books.with({ timeZone: req.get('time-zone') }))
      const { status, body } = await grid.handle(req, adapters.kysely)
      res.status(status).json(body)
    })
  }

  app.get('/api/explain', bind(books), async (_, res) => {
    res.json(await explain(res.locals.query, clients, adapters))
  })
  app.get('/api/full-text/explain', bind(fullTextBooks), async (_, res) => {
    res.json(await explainSql(res.locals.query, clients, adapters))
  })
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

/** Answers the errors that `bind` does not see: those of `parseInput`, and a key cursor whose row is missing. */
const sendFilterError: ErrorRequestHandler = (error, _req, res, next) => {
  if (!(error instanceof FilterError)) return next(error)
  res.status(error.status).type('application/problem+json').json(error.toProblem())
}

function folder(path: string): string {
  return fileURLToPath(new URL(path, import.meta.url))
}
