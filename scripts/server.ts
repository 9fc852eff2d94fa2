import type { ChildProcess } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, statSync } from 'node:fs'
import { type AddressInfo, createServer } from 'node:net'
import { resolve } from 'node:path'

export interface Server {
  readonly url: string
  stop(): Promise<void>
}

/** Returns `path` if it is a file. If it is an installation, returns the first of `names` that it holds. */
export function findBinary(path: string, names: string[]): string {
  if (statSync(path).isFile()) return resolve(path)
  const folders = ['bin', 'sbin', 'scripts', '.']
  const binary = names
    .flatMap((name) => folders.map((folder) => resolve(path, folder, name)))
    .find(existsSync)
  if (!binary) throw new Error(`Found no ${names.join(' or ')} in ${path}`)
  return binary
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
  return new Promise((onReady, reject) => {
    let log = ''
    server.stderr?.on('data', function onLog(chunk) {
      log += chunk
      if (!log.includes(ready)) return
      server.stderr?.off('data', onLog).resume()
      onReady()
    })
    server.once('close', () => reject(new Error(`${server.spawnfile} did not start:\n${log}`)))
  })
}
