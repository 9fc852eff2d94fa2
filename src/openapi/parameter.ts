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

type Sentence = string | false | undefined

/** An array is written as a comma list, and an object in brackets. */
export function parameter(name: string, schema: JsonSchema, ...sentences: Sentence[]): Parameter {
  return {
    name,
    in: 'query',
    ...described(...sentences),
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

export function described(...sentences: Sentence[]): { description?: string } {
  const description = sentences.filter(Boolean).join(' ')
  return description ? { description } : {}
}

export function valueSchema(type: ValueType, settings: Settings): JsonSchema {
  const schema = type.schema(settings)
  return type.name === 'string' ? { ...schema, ...atMost('maxLength', settings.limits.valueLength) } : schema
}

export function listSchema(items: JsonSchema, { limits }: Settings): JsonSchema {
  return { type: 'array', items, ...atMost('maxItems', limits.listLength) }
}

/** JSON has no infinity, so a limit that is lifted is left out. */
function atMost(keyword: 'maxLength' | 'maxItems', limit: number): JsonSchema {
  return Number.isFinite(limit) ? { [keyword]: limit } : {}
}

/** A client joins a list's items with commas, and quotes none. So those that may hold one each go under a key of their own. */
export function apartIfText(described: Parameter): Parameter {
  const { items } = described.schema ?? {}
  const isText = items?.type === 'string' && !items.format && !items.pattern && !items.anyOf
  const mayBeSplit = isText && (items.enum?.some((member) => /^\s|\s$|[,"]/.test(String(member))) ?? true)
  return mayBeSplit ? { ...described, name: `${described.name}[]`, explode: true } : described
}
