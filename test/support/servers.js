import { once } from 'node:events'
import { createServer } from 'node:http'
import { afterAll, beforeAll } from 'vitest'

/** Serves a Node request listener on loopback, and gives a `fetch` that takes paths. */
export function useServer(createListener) {
  let server
  beforeAll(async () => {
    server = createServer({ maxHeaderSize: 2 ** 20 }, await createListener())
    await once(server.listen(0, '127.0.0.1'), 'listening')
  })
  afterAll(() => server.close().closeAllConnections())
  const urlOf = (path) => `http://127.0.0.1:${server.address().port}${path}`
  return Object.assign((path, init) => fetch(urlOf(path), init), { urlOf })
}
