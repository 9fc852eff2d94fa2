import { randomUUID } from 'node:crypto'
import { readdirSync, readFileSync } from 'node:fs'
import pg from 'pg'
import type { Server } from './server.js'

const MIGRATIONS = new URL('../prisma/migrations/', import.meta.url)

export function scratchName(): string {
  return `lhs_brackets_${randomUUID().replaceAll('-', '')}`
}

/** Creates a database with the bookshop's tables and a name of its own. `stop` drops it. */
export async function createScratchDatabase(serverUrl: string): Promise<Server> {
  const name = scratchName()
  const url = Object.assign(new URL(serverUrl), { pathname: name }).href
  await run(serverUrl, `create database ${name} template template0 encoding 'UTF8'`)
  const folders = readdirSync(MIGRATIONS).filter((entry) => !entry.endsWith('.toml'))
  for (const folder of folders.sort()) {
    await run(url, readFileSync(new URL(`${folder}/migration.sql`, MIGRATIONS), 'utf8'))
  }
  return { url, stop: () => run(serverUrl, `drop database ${name} with (force)`) }
}

async function run(connectionString: string, statement: string): Promise<void> {
  const client = new pg.Client({ connectionString })
  await client.connect()
  try {
    await client.query(statement)
  } finally {
    await client.end()
  }
}
