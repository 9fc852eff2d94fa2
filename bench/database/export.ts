// Runs the CSV exports in a process of their own, which has a small heap.
import { fork } from 'node:child_process'
import { once } from 'node:events'
import { pool, toSource } from './million.js'
import { fillSales } from './sales.js'

export async function raceExport(): Promise<void> {
  await fillSales(toSource('sales'))
  const child = fork(new URL('./export-process.ts', import.meta.url), {
    execArgv: [...process.execArgv, '--max-old-space-size=128', '--expose-gc'],
    env: { ...process.env, DATABASE_URL: pool.options.connectionString },
  })
  const [code] = await once(child, 'exit')
  if (code !== 0) process.exitCode = 1
}
