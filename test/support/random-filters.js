import fc from 'fast-check'
import { RECORD_KEYS } from './random-rows.js'
import { FILTER_VALUES, pick, toText } from './random-values.js'

// A filter is a list of terms that must all hold. A term is one of:
//   { field, type, op, value, negated }   { and | or: filters }   { not: filter }   { relation, how, filter }

const EQUALITY = ['eq', 'ne', 'in', 'nin', 'null']
const ORDER = [...EQUALITY, 'gt', 'gte', 'lt', 'lte', 'between']
const TEXT = [...ORDER, 'contains', 'startsWith', 'endsWith', 'ieq', 'icontains', 'istartsWith', 'iendsWith']
const ARRAY = ['has', 'hasAny', 'hasAll', 'isEmpty']
const OPERATORS = {
  string: TEXT,
  padded: TEXT,
  'json string': TEXT,
  'json enum': EQUALITY,
  'json boolean': EQUALITY,
  rating: EQUALITY,
  level: EQUALITY,
  boolean: EQUALITY,
  uuid: EQUALITY,
  status: EQUALITY,
  format: EQUALITY,
  one: ['null'],
  many: ['isEmpty'],
}

export const LISTS = ['in', 'nin', 'hasAny', 'hasAll', 'between']

function operand(type, op) {
  if (op === 'null' || op === 'isEmpty') return fc.boolean()
  if (op === 'between') return fc.tuple(FILTER_VALUES[type], FILTER_VALUES[type])
  return LISTS.includes(op) ? fc.array(FILTER_VALUES[type], { maxLength: 3 }) : FILTER_VALUES[type]
}

function person(levels) {
  const fields = { name: 'string', country: 'string' }
  if (levels === 0) return { fields, relations: {} }
  return { fields, relations: { mentor: ['one', person(levels - 1)], pupils: ['many', person(levels - 1)] } }
}

export function book(withArrays) {
  const review = {
    fields: { stars: 'int', verified: 'boolean' },
    relations: { book: ['one', { fields: { title: 'string' }, relations: {} }] },
  }
  return {
    fields: {
      id: 'int',
      isbn: 'uuid',
      title: 'string',
      subtitle: 'string',
      status: 'status',
      format: 'format',
      price: 'decimal',
      rating: 'float',
      sales: 'bigint',
      inStock: 'boolean',
      releaseDate: 'date',
      releaseTime: 'time',
      createdAt: 'datetime',
      updatedAt: 'datetime',
      authorId: 'int',
      ...(withArrays && { tags: ['tag'] }),
    },
    relations: {
      author: ['one', person(2)],
      reviews: ['many', review],
      genres: ['many', { fields: { name: 'string' }, relations: {} }],
    },
  }
}

/** Prisma has no numeric enums, and takes two hops through a join table with a composite key. */
export function order(withArrays, { forPrisma, onlyJson }) {
  const flat = (fields) => ({ fields, relations: {} })
  const record = (type) => [
    'json',
    { ...flat(Object.fromEntries(RECORD_KEYS.map((key) => [key, type]))), isRecord: true },
  ]
  const meta = [
    'json',
    {
      fields: {
        color: 'json string',
        state: 'json enum',
        gift: 'json boolean',
        labels: ['json string'],
        codes: ['json number'],
      },
      relations: { size: ['json', flat({ width: 'json number' })], counts: record('json number') },
    },
  ]
  const json = { meta, attrs: record('json string') }
  if (onlyJson)
    return { fields: {}, relations: { ...json, client: ['one', { fields: {}, relations: { meta } }] } }
  const arrays = {
    ratings: ['rating'],
    flags: ['boolean'],
    weights: ['single'],
    codes: ['padded'],
    uids: ['uuid'],
    serials: ['bigint'],
  }
  const client = {
    fields: { name: 'padded', rating: 'rating', vip: 'boolean' },
    relations: { orders: ['many', flat({ region: 'string', attrs: ['json string'] })] },
  }
  return {
    fields: {
      no: 'int',
      region: 'string',
      rating: 'rating',
      paid: 'boolean',
      placed: 'datetime',
      shipped: 'datetime',
      weight: 'single',
      score: 'float',
      code: 'padded',
      uid: 'uuid',
      ...(withArrays && arrays),
      ...(!forPrisma && { level: 'level' }),
    },
    relations: {
      meta,
      client: ['one', client],
      lines: ['many', flat({ product: 'int', quantity: 'int' })],
      ...(!forPrisma && { labels: ['many', flat({ name: 'string' })] }),
    },
  }
}

export const ROOT_ARRAYS = { fields: { attrs: ['json string'], meta: ['json number'] }, relations: {} }

/** A shape has `fields`, whose types are in brackets for arrays, and `relations`. */
export function filterOn({ fields, relations, isRecord }, levels) {
  // Within a record, every name is a key.
  const depth = isRecord ? 0 : levels
  const kinds = Object.entries(relations).map(([name, [kind]]) => [name, kind])
  const typed = [...Object.entries(fields), ...kinds.filter(([, kind]) => kind !== 'json')]
  const condition =
    typed.length > 0 &&
    pick(...typed.map(([field, type]) => [field, [type].flat()[0], Array.isArray(type)])).chain(
      ([field, type, isArray]) =>
        pick(...(isArray ? ARRAY : (OPERATORS[type] ?? ORDER))).chain((op) =>
          fc
            .record({ value: operand(type, op), negated: pick(false, false, true), style: fc.nat(3) })
            .map((rest) => ({ field, type, isArray, op, ...rest })),
        ),
    )
  const terms = condition ? [{ weight: 5, arbitrary: condition }] : []
  for (const [relation, [how, target]] of Object.entries(relations)) {
    if (how === 'json')
      terms.push({
        weight: condition && depth > 0 ? 2 : 1,
        arbitrary: fc.record({
          relation: pick(relation),
          how: pick(how),
          filter: filterOn(target, Math.max(0, depth - 1)),
        }),
      })
  }
  if (depth > 0) {
    const inner = filterOn({ fields, relations }, depth - 1)
    const several = fc.array(inner, { minLength: 1, maxLength: 3 })
    terms.push(
      fc.record({ and: several }),
      { weight: 2, arbitrary: fc.record({ or: several }) },
      fc.record({ not: inner }),
    )
    for (const [relation, [kind, target]] of Object.entries(relations)) {
      if (kind === 'json') continue
      const how = kind === 'one' ? pick('one') : pick('some', 'every', 'none')
      terms.push(fc.record({ relation: pick(relation), how, filter: filterOn(target, depth - 1) }))
    }
  }
  // Terms with one key would merge in a URL.
  const keyOf = (term) =>
    term.field
      ? `${term.field} ${term.op}`
      : term.relation
        ? `${term.relation} ${term.how}`
        : Object.keys(term)[0]
  return fc.uniqueArray(fc.oneof(...terms), { minLength: 1, maxLength: 2, selector: keyOf })
}

export const randomFilter = (withArrays) => filterOn(book(withArrays), 3)

export function conditionsOf(filter) {
  return filter.flatMap((term) =>
    term.field ? term : (term.and ?? term.or ?? [term.not ?? term.filter]).flatMap(conditionsOf),
  )
}

export function toUrl(filter) {
  return new URLSearchParams(toPairs(filter, [])).toString()
}

const isSingle = ({ how }) => how === 'one' || how === 'json'

function toPairs(filter, path) {
  return filter.flatMap((term) => {
    if (term.not) return toPairs(term.not, [...path, 'not'])
    if (term.relation)
      return toPairs(term.filter, [...path, term.relation, ...(isSingle(term) ? [] : [term.how])])
    if (!term.field)
      return (term.and ?? term.or).flatMap((inner, i) =>
        toPairs(inner, [...path, term.and ? 'and' : 'or', i]),
      )

    const [head, ...rest] = [...path, term.field, ...(term.negated ? ['not'] : []), term.op]
    const key = head + rest.map((name) => `[${name}]`).join('')
    const { style } = term
    const value = Array.isArray(term.value) ? term.value.map(toText) : toText(term.value)
    if (!LISTS.includes(term.op)) return [[value === '' ? `${key}[0]` : key, value]]
    const quote = (item) => (/^$|^\s|\s$|[,"]/.test(item) ? `"${item.replaceAll('"', '""')}"` : item)
    if (style === 0 || value.length === 0) return [[key, value.map(quote).join(',')]]
    if (style === 1) return value.map((item) => [key, quote(item)])
    return value.map((item, i) => [style === 2 && !value.includes('') ? `${key}[]` : `${key}[${i}]`, item])
  })
}

/** The same filter as the server would write it. */
export function toRule(filter) {
  const ruleOf = (term) => {
    if (term.not) return { not: toRule(term.not) }
    // In a record, `and` would be a key.
    if (term.how === 'json' && term.filter.length > 1)
      return { and: term.filter.map((inner) => ruleOf({ ...term, filter: [inner] })) }
    if (term.relation)
      return {
        [term.relation]: isSingle(term) ? toRule(term.filter) : { [term.how]: toRule(term.filter) },
      }
    if (!term.field) return term.and ? { and: term.and.map(toRule) } : { or: term.or.map(toRule) }
    // In a rule, `hasAll: []` selects nothing.
    const isVacuous = term.op === 'hasAll' && term.value.length === 0
    const condition = isVacuous ? { not: { hasAny: [] } } : { [term.op]: term.value }
    if (!term.negated) return { [term.field]: condition }
    return ['one', 'many'].includes(term.type)
      ? { not: { [term.field]: condition } }
      : { [term.field]: { not: condition } }
  }
  return filter.length === 1 ? ruleOf(filter[0]) : { and: filter.map(ruleOf) }
}

/** The shape of the bookshop's relation at a dotted path. */
export const shapeAt = (path) => path.split('.').reduce((shape, key) => shape.relations[key][1], book(false))

/** Some of the bookshop's relations, each with a filter for its scope. */
export function randomScopes() {
  const paths = ['author', 'author.mentor', 'author.pupils', 'reviews', 'reviews.book', 'genres']
  return fc.record(Object.fromEntries(paths.map((path) => [path, filterOn(shapeAt(path), 1)])), {
    requiredKeys: [],
  })
}

export const toScopes = (scopes) =>
  Object.fromEntries(Object.entries(scopes).map(([path, filter]) => [path, toRule(filter)]))
