#!/usr/bin/env node
// The `lhs-brackets-prisma` command. Prisma calls a generator with JSON-RPC: it writes one request per line
// to stdin, and reads the responses from stderr.
import { mkdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import type { Engine } from '../sql-types.js'
import { type Datamodel, fromDmmf } from './from-dmmf.js'
import { printSchema } from './print.js'

interface GeneratorParams {
  readonly generator: { readonly output: { readonly value: string } }
  readonly datasources: readonly { readonly activeProvider: string }[]
  /** The parsed schema, in Prisma's Data Model Meta Format. */
  readonly dmmf: { readonly datamodel: Datamodel }
  /** The source text of the Prisma schema. */
  readonly datamodel: string
}

const JSON_RPC_SERVER_ERROR = -32000

const ENGINES: Readonly<Record<string, Engine>> = {
  postgresql: 'postgres',
  postgres: 'postgres',
  cockroachdb: 'postgres',
  mysql: 'mysql',
  sqlite: 'sqlite',
}

function generate({ generator: { output }, datasources, dmmf, datamodel }: GeneratorParams): null {
  const engine = ENGINES[datasources[0]?.activeProvider ?? '']
  if (!engine) throw new Error('lhs-brackets needs a datasource on Postgres, MySQL or SQLite.')
  if (isBeforePrisma6(dmmf.datamodel)) {
    throw new Error(
      'lhs-brackets-prisma needs Prisma 6 or later. Prisma 5 does not tell a generator native types such as ' +
        '@db.Uuid and @db.Date. Upgrade Prisma, or remove this generator and write your models with defineFilter.',
    )
  }
  mkdirSync(output.value, { recursive: true })
  writeFileSync(join(output.value, 'schema.ts'), printSchema(fromDmmf(dmmf.datamodel, engine, datamodel)))
  return null
}

/** Prisma sends no version number. From 6.0, it sends each model's `schema` and each field's `nativeType`, even if null. */
function isBeforePrisma6({ models }: Datamodel): boolean {
  return models.some((model) => !('schema' in model) && !model.fields.some((field) => 'nativeType' in field))
}

function handleRequest(method: string, params: GeneratorParams): object {
  try {
    if (method === 'generate') return { result: generate(params) }
    // The only other method is `getManifest`.
    return { result: { manifest: { prettyName: 'lhs-brackets schema', defaultOutput: 'filters' } } }
  } catch (error) {
    const { message, stack } = error as Error
    return { error: { code: JSON_RPC_SERVER_ERROR, message, data: { stack } } }
  }
}

createInterface({ input: process.stdin }).on('line', (line) => {
  const { id, method, params } = JSON.parse(line)
  process.stderr.write(`${JSON.stringify({ jsonrpc: '2.0', id, ...handleRequest(method, params) })}\n`)
})
