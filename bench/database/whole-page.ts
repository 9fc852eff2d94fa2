// A counted page through `list`, from the URL to the JSON, beside the bare driver and nestjs-paginate.
import { deepStrictEqual } from 'node:assert/strict'
import { execFileSync } from 'node:child_process'
import { existsSync } from 'node:fs'
import { createRequire } from 'node:module'
import { resolve } from 'node:path'
import { defineFilter, f } from 'lhs-brackets'
import { list } from 'lhs-brackets/kysely'
import type { SelectQueryBuilder } from 'typeorm'
import { db, pool, time } from './million.js'

const SET_UP = `
  create table products (id integer primary key, title text not null, status text not null, price numeric(10, 2),
    brand_id integer not null);
  insert into products select n, md5(n::text), (array['draft', 'published', 'archived'])[1 + n % 3],
    n::bigint * 7919 % 20011 + 0.25, 1 + n % 1000 from generate_series(1, 200000) n;
  create table offers (id integer primary key, product_id integer not null, stock integer not null);
  insert into offers select n, 1 + n % 200000, n % 7 from generate_series(1, 600000) n;
  create index products_brand on products (brand_id);
  create index offers_product on offers (product_id, id)`

const model = defineFilter({
  fields: {
    id: f.int(),
    title: f.string(),
    status: f.enum(['draft', 'published', 'archived']),
    price: f.decimal().nullable(),
    brandId: f.int().column('brand_id'),
    offers: f.many({ id: f.int(), stock: f.int() }, { table: 'offers', from: 'id', to: 'product_id' }),
  },
  sortable: ['price'],
  select: {
    fields: ['id', 'title', 'status', 'price', 'offers.id', 'offers.stock'],
    lists: { offers: { sort: 'id', limit: 10 } },
  },
})
const products = db
  .withTables<{
    products: { id: number; title: string; status: string; price: string; brand_id: number }
    offers: { id: number; product_id: number; stock: number }
  }>()
  .selectFrom('products')

const WHERE = 'where brand_id = $1 and status = $2'
const OFFERS = `(select coalesce(json_agg(first), '[]')
  from (select id, stock from offers where product_id = products.id order by id limit 10) as first) as offers`

async function loadByHand(withOffers: boolean) {
  const values = [7, 'published']
  const columns = `id, title, status, price${withOffers ? `, ${OFFERS}` : ''}`
  const page = await pool.query(
    `select ${columns} from products ${WHERE} order by price desc, id limit 20`,
    values,
  )
  const count = await pool.query(`select count(*) from products ${WHERE}`, values)
  return { data: page.rows, total: Number(count.rows[0].count) }
}

interface Peer {
  paginate(
    query: object,
    builder: SelectQueryBuilder<object>,
    config: object,
  ): Promise<{ data: { offers?: { id: number }[] }[]; meta: { totalItems: number } }>
}

/** It needs an older NestJS than the tests do, so it has a folder of its own. */
function installPeer(): NodeJS.Require {
  const folder = resolve('node_modules/.cache/nestjs-paginate')
  const packages =
    'nestjs-paginate@15 @nestjs/common@11 @nestjs/core@11 @nestjs/swagger@11 typeorm@1 pg reflect-metadata rxjs'
  if (!existsSync(`${folder}/node_modules/nestjs-paginate`))
    execFileSync('npm', [
      'install',
      '--prefix',
      folder,
      '--legacy-peer-deps',
      '--ignore-scripts',
      ...packages.split(' '),
    ])
  return createRequire(`${folder}/`)
}

async function openPeer() {
  const require = installPeer()
  const { DataSource, EntitySchema }: typeof import('typeorm') = require('typeorm')
  const { paginate }: Peer = require('nestjs-paginate')
  const [id, integer, text] = [{ type: 'int', primary: true }, { type: 'int' }, { type: 'text' }] as const
  const entities = [
    new EntitySchema<Record<string, unknown>>({
      name: 'products',
      columns: {
        id,
        title: text,
        status: text,
        price: { type: 'numeric', nullable: true },
        brand_id: { ...integer, select: false },
      },
      relations: { offers: { type: 'one-to-many', target: 'offers', inverseSide: 'product' } },
    }),
    new EntitySchema<Record<string, unknown>>({
      name: 'offers',
      columns: { id, stock: integer },
      relations: { product: { type: 'many-to-one', target: 'products', joinColumn: { name: 'product_id' } } },
    }),
  ]
  const source = await new DataSource({
    type: 'postgres',
    url: pool.options.connectionString,
    poolSize: 1,
    entities,
  }).initialize()
  // Its decorator would read this from the URL. That time is not counted.
  const query = {
    path: '/products',
    filter: { brand_id: '$eq:7', status: '$eq:published' },
    sortBy: [
      ['price', 'DESC'],
      ['id', 'ASC'],
    ],
  }
  async function load(withOffers: boolean) {
    const { data, meta } = await paginate(
      query,
      source.getRepository('products').createQueryBuilder('product'),
      {
        sortableColumns: ['id', 'price'],
        filterableColumns: { brand_id: true, status: true },
        relations: withOffers ? { offers: true } : undefined,
      },
    )
    for (const { offers } of data) offers?.sort((a, b) => a.id - b.id)
    return { data, total: meta.totalItems }
  }
  return { load, close: () => source.destroy() }
}

export async function raceWholePage(): Promise<void> {
  await pool.query(SET_UP)
  await pool.query('vacuum analyze products, offers')
  const peer = await openPeer()
  for (const withOffers of [false, true]) {
    const url = `brandId=7&status=published&sort=-price${withOffers ? '&include=offers' : ''}`
    const tasks = [
      () => list(products, model.parse(url)),
      () => loadByHand(withOffers),
      () => peer.load(withOffers),
    ]
    const expected = await loadByHand(withOffers)
    for (const task of tasks) {
      const { data, total } = await task()
      deepStrictEqual({ data, total }, expected)
    }
    const [ours = 0, byHand = 0, theirs = 0] = await time(tasks)
    console.log(`\n${url}: ${expected.total} rows match`)
    console.log(`  ${(ours / byHand).toFixed(2)}× of ${byHand.toFixed(2)} ms by hand`)
    console.log(`  ${(theirs / ours).toFixed(2)}× as fast as nestjs-paginate`)
  }
  await peer.close()
}
