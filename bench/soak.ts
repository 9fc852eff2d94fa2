// Sends valid and mangled requests to the example, and watches its memory: `npm run bench:soak -- [seconds]`.
import { once } from 'node:events'
import { runBookshop } from '../scripts/run-bookshop.js'
import { mangledRequests, toTypedInput } from '../test/support/mangled-requests.js'
import { below, pick, randomDay, WORDS } from './workload.js'

const SECONDS = Number(process.argv[2] ?? 60)
if (!(SECONDS > 0)) throw new Error(`Not a number of seconds: ${process.argv[2]}`)
const CLIENTS = 8

const LISTS = ['/api/books', '/api/drizzle/books', '/api/prisma/books', '/api/memory/books']

/** The routes that get each kind of mangled URL. A grid's requests go to the route of its name. */
const ROUTES: Record<string, string[]> = {
  url: [...LISTS, '/api/shop', '/api/my/books'],
  list: ['/api/catalog/books'],
  aliases: ['/api/legacy/books'],
  rules: ['/api/legacy/books'],
  accents: ['/api/legacy/books'],
  'capped pages': ['/api/legacy/books'],
  'full text': ['/api/full-text/books'],
  'full text by cursor': ['/api/full-text/books'],
  cursors: ['/api/endless/books'],
  'key cursors': ['/api/feed/books'],
}

const REPORT_MEMORY = `data:text/javascript,process.on('message', () => { gc(); process.send(process.memoryUsage()) })`
const shop = await runBookshop(['--expose-gc', '--import', REPORT_MEMORY])
const mangled = mangledRequests(Number(process.env.SEED ?? 1))
const statuses: Record<number, number> = {}
const successesByRoute: Record<string, number> = {}

function nextRequest(): [path: string, init?: RequestInit] {
  if (below(3) === 0)
    return [
      `${pick(LISTS)}?releaseDate[gte]=${randomDay()}&q=${pick(WORDS)}&sort=-price&page=${1 + below(3)}`,
    ]
  if (below(20) === 0)
    return [`/api/orders${pick(['', '/summary', '/csv', '/1200'])}?total[gte]=${below(300)}&groupBy=placedAt`]
  const [front, , query] = mangled.next().value
  const routes = ROUTES[front]
  if (routes) return [`${pick(routes)}?${query}`]
  if (front === 'typed input') {
    const headers = { 'content-type': 'application/json' }
    return ['/api/catalog/books', { method: 'POST', headers, body: JSON.stringify(toTypedInput(query)) }]
  }
  if (below(200) === 0)
    return [`/api/${front}`, { method: 'POST', body: query.repeat(1000).slice(0, 1_000_000) }]
  return below(2) ? [`/api/${front}?${query}`] : [`/api/${front}`, { method: 'POST', body: query }]
}

const end = Date.now() + SECONDS * 1000

async function client(): Promise<void> {
  while (Date.now() < end) {
    const [path, init] = nextRequest()
    const response = await fetch(shop.origin + path, init)
    await response.arrayBuffer()
    statuses[response.status] = (statuses[response.status] ?? 0) + 1
    const route = `${init?.method ?? 'GET'} ${path.split('?')[0]}`
    successesByRoute[route] = (successesByRoute[route] ?? 0) + Number(response.ok)
    if (response.status >= 500 || response.status === 404)
      throw new Error(`${response.status} for ${path} ${init?.body ?? ''}`)
  }
}

async function watch(): Promise<void> {
  for (let second = 10; second <= SECONDS; second += 10) {
    await new Promise((resolve) => setTimeout(resolve, 10_000))
    shop.process.send('memory')
    const [{ heapUsed, rss }] = await once(shop.process, 'message')
    console.log(
      `${second} s: heap ${(heapUsed / 1e6).toFixed(1)} MB, resident ${(rss / 1e6).toFixed(0)} MB, statuses`,
      statuses,
    )
  }
}

try {
  await Promise.all([watch(), ...Array.from({ length: CLIENTS }, client)])
  console.log('Successful requests:', successesByRoute)
} finally {
  await shop.stop()
}
