import assert from 'node:assert/strict'
import { Module } from '@nestjs/common'
import { NestFactory } from '@nestjs/core'
import { defineFilter, f } from 'lhs-brackets'
import { BooksController } from './recipe'

declare global {
  const books: typeof model
  const prisma: { book: typeof book }
}

const model = defineFilter({ fields: { id: f.int() } })

const book = [{ id: 1 }, { id: 2 }]
Object.assign(globalThis, { books: model, prisma: { book } })

@Module({ controllers: [BooksController] })
class Shop {}

async function main() {
  const app = await NestFactory.create(Shop, { logger: false })
  await app.listen(0, '127.0.0.1')
  const get = async (query: string) => fetch(`${await app.getUrl()}/books?${query}`)
  const [good, bad] = [await get('id[gt]=1'), await get('id[gt]=x')]
  assert.deepEqual(((await good.json()) as { data: unknown }).data, [{ id: 2 }])
  assert.deepEqual(
    [bad.status, bad.headers.get('content-type')?.split(';')[0]],
    [400, 'application/problem+json'],
  )
  await app.close()
}
main()
