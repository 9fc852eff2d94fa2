import { once } from 'node:events'
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { startEmbeddedPostgres } from '../../scripts/embedded-postgres.js'
import { createScratchDatabase } from '../../scripts/scratch-database.js'
import { createApp } from './app.js'
import { seedOrders } from './back-office/seed.js'
import { connect } from './database.js'
import { seed } from './seed.js'

const FILTER = 'releaseDate[gte]=2021-01-01&authorId[in]=1,2,3&price[lt]=10'

const LINKS = {
  Playground: '/',
  'Back office': '/orders',
  Kysely: `/api/books?${FILTER}`,
  Drizzle: `/api/drizzle/books?${FILTER}`,
  Prisma: `/api/prisma/books?${FILTER}`,
  Memory: `/api/memory/books?${FILTER}`,
  Search: '/api/books?q=winter+garden&sort=-price&page=2&pageSize=5',
  'Full text': '/api/full-text/books?q=gardens+-winter&sort=relevance',
  Fields: '/api/catalog/books?fields=title,author.name&include=reviews&pageSize=5',
  Summary: '/api/books/summary?releaseDate=2021&groupBy=releaseDate:quarter',
  Rules: '/api/my/books?loved=true',
  Aliases: '/api/legacy/books?from=2021-01-01&reviewed=true&minStars=3&sort=best&page=0',
  'Key cursor': '/api/feed/books?sort=title&after=42&pageSize=5',
  Facets: '/shop',
  Cursors: '/endless',
  'AG Grid': '/ag-grid',
  'MUI X': '/mui',
  DataTables: '/datatables',
  Tabulator: '/tabulator',
  TanStack: '/tanstack-table',
  'Swagger UI': '/docs',
}

const interrupted = new Promise((resolve) => {
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, resolve)
  // When npm alone is terminated, its shell passes no signal on.
  const parent = process.ppid
  setInterval(() => process.ppid === parent || resolve('orphaned'), 250).unref()
})

const postgres = await startEmbeddedPostgres()
try {
  const clients = connect((await createScratchDatabase(postgres.url)).url)
  await seed(clients.db)
  await seedOrders(clients.db)
  // Node's own 16 KB would refuse a wide table's URL before the model's limits could speak.
  const server = createServer({ maxHeaderSize: 2 ** 21 }, await createApp(clients))
  await once(server.listen(Number(process.env.PORT || 3000), '127.0.0.1'), 'listening')

  const origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`
  const lines = Object.entries(LINKS).map(([name, path]) => `  ${name.padEnd(11)} ${origin}${path}`)
  console.log(`The bookshop is open at ${origin}. Ctrl-C closes it.\n\n${lines.join('\n')}\n`)

  await interrupted
  server.close().closeAllConnections()
  await Promise.all([clients.db.destroy(), clients.prisma.$disconnect()])
} finally {
  await postgres.stop()
}
