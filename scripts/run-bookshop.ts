import { type ChildProcess, spawn } from 'node:child_process'
import { once } from 'node:events'

export interface Bookshop {
  readonly origin: string
  readonly output: string
  readonly process: ChildProcess
  /** Interrupts it as Ctrl-C would, and gives its exit code. */
  stop(): Promise<number>
}

/** Runs the example as `npm start` does, on a free port and in a process group of its own. */
export async function runBookshop(nodeOptions: readonly string[] = []): Promise<Bookshop> {
  const child = spawn(process.execPath, [...nodeOptions, '--import', 'tsx', 'examples/bookshop/main.ts'], {
    env: { ...process.env, PORT: '0' },
    stdio: ['ignore', 'pipe', 'inherit', 'ipc'],
    detached: true,
  })
  const exited = once(child, 'exit')
  const output = await new Promise<string>((resolve, reject) => {
    child.stdout?.once('data', (chunk) => resolve(String(chunk)))
    exited.then(([code]) => reject(new Error(`The bookshop exited with ${code}.`)), reject)
  })
  return {
    origin: /http:\/\/[\d.]+:\d+/.exec(output)?.[0] ?? '',
    output,
    process: child,
    async stop() {
      if (child.connected) child.disconnect()
      if (child.exitCode === null && child.pid) process.kill(-child.pid, 'SIGINT')
      return (await exited)[0]
    },
  }
}
