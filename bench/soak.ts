// Holds the example under a minute of good and mangled requests, and watches its memory.
import { once } from 'node:events'
import { runBookshop } from '../scripts/run-bookshop.js'
import { mangledRequests } from '../test/support/mangled-requests.js'
import { below, pick, randomDay, WORDS } from './workload.js'

const SECONDS = 60
const CLIENTS = 8

const REPORT_MEMORY = `data:text/javascript,process.on('message', () => { gc(); process.send(process.memoryUsage()) })`
const shop = await runBookshop(['--expose-gc', '--import', REPORT_MEMORY])
const mangled = mangledRequests(1)
const statuses: Record<number, number> = {}

function nextRequest(): [path: string, init?: RequestInit] {
  const list = pick(['/api/books', '/api/drizzle/books', '/api/prisma/books', '/api/memory/books'])
  if (below(3) === 0)
    return [`${list}?releaseDate[gte]=${randomDay()}&q=${pick(WORDS)}&sort=-price&page=${1 + below(3)}`]
  const [front, , query] = mangled.next().value
  if (front === 'url') return [`${pick([list, list, '/api/shop'])}?${query}`]
  if (front === 'cursors') return [`/api/endless/books?${query}`]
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
    if (response.status >= 500) throw new Error(`${response.status} for ${path} ${init?.body ?? ''}`)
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
} finally {
  await shop.stop()
}
