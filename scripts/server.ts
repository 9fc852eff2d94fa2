import type { ChildProcess } from 'node:child_process'
import { once } from 'node:events'
import { type AddressInfo, createServer } from 'node:net'

export interface Server {
  readonly url: string
  stop(): Promise<void>
}

export async function freePort(): Promise<number> {
  const probe = createServer().listen(0, '127.0.0.1')
  await once(probe, 'listening')
  const { port } = probe.address() as AddressInfo
  await once(probe.close(), 'close')
  return port
}

/** Waits for a server to log that it is ready, and throws with its log if it exits first. */
export function waitForLog(server: ChildProcess, ready: string): Promise<void> {
  return new Promise((resolve, reject) => {
    let log = ''
    server.stderr?.on('data', function onLog(chunk) {
      log += chunk
      if (!log.includes(ready)) return
      server.stderr?.off('data', onLog).resume()
      resolve()
    })
    server.once('close', () => reject(new Error(`${server.spawnfile} did not start:\n${log}`)))
  })
}
