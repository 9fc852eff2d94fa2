import type { Settings } from '../model/settings.js'
import type { JsonSchema, ValueType } from '../scalars/value-type.js'

/** An OpenAPI Parameter Object. */
export interface Parameter {
  name: string
  in: 'query'
  description?: string
  required?: boolean
  style?: 'form' | 'deepObject'
  explode?: boolean
  schema?: JsonSchema
  content?: { 'application/json': { schema: JsonSchema } }
  example?: unknown
}

/** A sentence of a description. Falsy ones are left out. */
type Sentence = string | false | undefined

/**
 * Creates a query parameter. An array is serialized as a comma-separated list, and an object with
 * brackets.
 */
export function createParameter(name: string, schema: JsonSchema, ...sentences: Sentence[]): Parameter {
  return {
    name,
    in: 'query',
    ...toDescription(...sentences),
    ...(schema.type === 'array' && { style: 'form', explode: false }),
    // With no example, Swagger UI invents one and sends it.
    ...(schema.type === 'object' && {
      style: 'deepObject',
      explode: true,
      ...(!schema.required && { example: {} }),
    }),
    schema,
  }
}

export function toDescription(...sentences: Sentence[]): { description?: string } {
  const description = sentences.filter(Boolean).join(' ')
  return description ? { description } : {}
}

export function toValueSchema(type: ValueType, settings: Settings): JsonSchema {
  const schema = type.schema(settings)
  return type.name === 'string'
    ? { ...schema, ...toLimitKeyword('maxLength', settings.limits.valueLength) }
    : schema
}

export function toListSchema(items: JsonSchema, { limits }: Settings): JsonSchema {
  return { type: 'array', items, ...toLimitKeyword('maxItems', limits.listLength) }
}

/** JSON cannot represent `Infinity`, so a disabled limit is omitted. */
function toLimitKeyword(keyword: 'maxLength' | 'maxItems', limit: number): JsonSchema {
  return Number.isFinite(limit) ? { [keyword]: limit } : {}
}

/**
 * Changes a list to the form `name[]=a&name[]=b` if its items may contain commas, quotes or outer spaces.
 * Generated clients join items with commas and never quote them.
 */
export function explodeTextList(list: Parameter): Parameter {
  const { items } = list.schema ?? {}
  const isText = items?.type === 'string' && !items.format && !items.pattern && !items.anyOf
  const mayBeSplit = isText && (items.enum?.some((member) => /^\s|\s$|[,"]/.test(String(member))) ?? true)
  return mayBeSplit ? { ...list, name: `${list.name}[]`, explode: true } : list
}
