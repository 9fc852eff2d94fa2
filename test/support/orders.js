import { defineFilter, f } from 'lhs-brackets'
import { LABELS, RATINGS } from './depot-schema.js'

const KEY = ['org', 'no']
const rating = f.enum(RATINGS, { stored: LABELS })

const meta = f.json({
  color: f.string(),
  state: f.enum(['used', 'new']),
  gift: f.boolean(),
  size: f.object({ width: f.float() }),
  labels: f.array(f.string()),
  codes: f.array(f.float()),
  counts: f.record(f.float()),
})

/** Unless it is `honest`, the model forgets every `.nullable()`. */
export function orderFields({ honest = true } = {}) {
  const maybe = (field) => (honest ? field.nullable() : field)
  const client = {
    name: maybe(f.string({ stored: 'padded' })),
    rating: maybe(rating),
    vip: maybe(f.boolean({ stored: 'integer' })),
    meta,
    orders: f.many(
      { region: maybe(f.string()), attrs: f.json(f.array(f.string())) },
      { table: 'orders', from: KEY, to: ['org', 'client_no'] },
    ),
  }
  return {
    org: f.int(),
    no: f.int(),
    region: maybe(f.string()),
    rating: maybe(rating),
    level: maybe(f.enum([0, 1, 2])),
    paid: maybe(f.boolean({ stored: 'integer' })),
    placed: maybe(f.datetime({ stored: 'seconds' })),
    shipped: maybe(f.datetime({ stored: 'milliseconds' })),
    weight: maybe(f.float({ stored: 'single' })),
    score: maybe(f.float()),
    code: maybe(f.string({ stored: 'padded' })),
    uid: maybe(f.uuid({ stored: 'binary' })),
    ratings: f.array(rating),
    flags: f.array(f.boolean({ stored: 'integer' })),
    weights: f.array(f.float({ stored: 'single' })),
    codes: f.array(f.string({ stored: 'padded' })),
    uids: f.array(f.uuid({ stored: 'binary' })),
    serials: f.array(f.bigint()),
    meta,
    attrs: f.json(f.record(f.string())),
    client: maybe(f.one(client, { table: 'clients', from: ['org', 'client_no'], to: KEY })),
    lines: f.many(
      { product: f.int(), quantity: maybe(f.int()) },
      { table: 'order_lines', from: KEY, to: ['org', 'order_no'] },
    ),
    labels: f.many(
      { name: f.string() },
      {
        table: 'labels',
        from: KEY,
        to: KEY,
        through: { table: 'order_labels', from: ['org', 'order_no'], to: ['label_org', 'label_no'] },
      },
    ),
  }
}

/** What clients may sort by, and each one's type for the naive evaluator. */
export const ORDER_SORTS = {
  region: 'string',
  rating: 'rating',
  paid: 'boolean',
  placed: 'datetime',
  shipped: 'datetime',
  weight: 'single',
  score: 'float',
  code: 'padded',
  uid: 'uuid',
  'client.name': 'padded',
  'client.rating': 'rating',
  'lines.count': 'int',
  'meta.color': 'json string',
  'meta.gift': 'json boolean',
  'meta.size.width': 'json number',
  'client.meta.state': 'json string',
}

export function defineOrders({ honest, ...options } = {}) {
  return defineFilter({
    fields: orderFields({ honest }),
    key: KEY,
    sortable: Object.keys(ORDER_SORTS),
    searchable: ['rating', 'code', 'uid', 'weight', 'placed'],
    ...options,
  })
}

/** Reads the JSON columns as arrays. */
export const rootArrays = defineFilter({
  fields: { org: f.int(), no: f.int(), attrs: f.json(f.array(f.string())), meta: f.json(f.array(f.float())) },
  key: KEY,
})

export const lines = defineFilter({
  fields: {
    quantity: f.int().nullable(),
    product: f.int(),
    org: f.int(),
    orderNo: f.int().column('order_no'),
  },
  sortable: ['quantity'],
})
