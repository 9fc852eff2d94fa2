import Ajv from 'ajv'
import Ajv2020 from 'ajv/dist/2020.js'
import { defineFilter, f } from 'lhs-brackets'
import { inputSchema } from 'lhs-brackets/input'

/** A model with every feature that changes its input. Its rules need a context. */
export function defineShop(options = {}) {
  return defineFilter({
    fields: {
      id: f.int(),
      title: f.string().describe('As printed on the cover.'),
      price: f.decimal().nullable().param('cost'),
      sales: f.bigint(),
      status: f.enum(['draft', 'live']).ops('eq', 'in'),
      createdAt: f.datetime(),
      tags: f.array(f.string()),
      orgId: f.int().hidden(),
      details: f.json({ pages: f.int() }),
      meta: f.json(f.record(f.string())),
      author: f.one({ name: f.string() }).nullable(),
      reviews: f.many({ stars: f.int().nullable() }),
      reviewCount: f.int().aggregate('count', 'reviews'),
    },
    params: {
      currency: f.enum(['eur', 'usd']),
      ids: f.array(f.int()),
      boxes: f.array(f.object({ width: f.int().required() })),
      labels: f.record(f.string()),
    },
    aliases: { from: 'createdAt[gte]', named: 'title[contains]', starsIn: 'reviews.stars[in]' },
    sortable: ['price', 'title'],
    sorts: { newest: '-createdAt' },
    searchable: ['title'],
    facets: { status: 'values' },
    select: { fields: ['id', 'title', 'author.name'] },
    now: () => new Date('2024-05-01'),
    ...options,
  })
    .where((user) => ({ orgId: { eq: user.orgId } }))
    .virtual('anyOf', f.array(f.int()), (ids) => ({ id: { in: ids } }))
    .virtual('code', f.string(), (code) => ({ sales: { eq: BigInt(code) } }))
    .flag('reviewed', { reviews: { isEmpty: false } })
}

export const withUser = (model) => model.with({ context: { orgId: 1 } })

export const toJsonSchema = (model, target) => inputSchema(model)['~standard'].jsonSchema.input({ target })

/** Returns a function that gives Ajv's verdict on an input for each target. */
export function compileTargets(model) {
  const validators = [
    new Ajv2020({ strict: true }).compile(toJsonSchema(model, 'draft-2020-12')),
    new Ajv({ strict: true }).compile(toJsonSchema(model, 'draft-07')),
  ]
  return (input) => validators.map((validate) => validate(input))
}
