import type { Binding, ObjectBinding } from '../model/binding-plan.js'
import type { Settings } from '../model/settings.js'
import { splitKey } from '../model/url-key.js'
import { isEnum } from '../scalars/enum.js'
import type { JsonSchema } from '../scalars/value-type.js'
import { apartIfText, described, listSchema, type Parameter, parameter, valueSchema } from './parameter.js'

export function describeBinding({ properties }: ObjectBinding, settings: Settings): Parameter[] {
  return properties.map(({ name, binding }) => {
    const { description, ...schema } = schemaOf(binding, settings)
    const required = binding.spec.required && { required: true }
    if (isFlat(binding)) return { ...apartIfText(parameter(name, schema, description)), ...required }

    // OpenAPI has no style for brackets that nest, but one JSON value binds alike.
    const brackets = `It may also be written in brackets, as \`${name}[…][…]=…\`.`
    return {
      name,
      in: 'query',
      ...described(description, brackets),
      ...required,
      content: { 'application/json': { schema } },
    }
  })
}

function isFlat(binding: Binding): boolean {
  if (binding.kind === 'scalar') return true
  if (binding.kind !== 'object') return binding.item.kind === 'scalar'
  return binding.properties.every(
    (property) => property.binding.kind === 'scalar' && property.path.length === 1,
  )
}

function schemaOf(binding: Binding, settings: Settings): JsonSchema {
  const fallback = binding.spec.default ?? undefined
  return {
    ...shapeOf(binding, settings),
    ...described(binding.spec.description),
    ...(fallback !== undefined && { default: asSent(binding, fallback) }),
  }
}

function shapeOf(binding: Binding, settings: Settings): JsonSchema {
  switch (binding.kind) {
    case 'scalar':
      return valueSchema(binding.type, settings)
    case 'array':
      return listSchema(schemaOf(binding.item, settings), settings)
    case 'record':
      return { type: 'object', additionalProperties: schemaOf(binding.item, settings) }
    case 'object': {
      const root: JsonSchema = { type: 'object', properties: {} }
      for (const property of binding.properties) {
        const schema = schemaOf(property.binding, settings)
        place(root, splitKey(property.name).segments, schema, property.binding.spec.required)
      }
      return root
    }
  }
}

/** A URL name with brackets in it stands for nested objects. */
function place(
  parent: JsonSchema,
  [name = '', ...rest]: string[],
  schema: JsonSchema,
  required?: true,
): void {
  const child = rest.length === 0 ? schema : (parent.properties?.[name] ?? { type: 'object' })
  parent.properties = { ...parent.properties, [name]: child }
  if (required) parent.required = [...new Set([...(parent.required ?? []), name])]
  if (rest.length > 0) place(child, rest, schema, required)
}

/** A bound value, as a client would send it. */
function asSent(binding: Binding, value: unknown): unknown {
  if (value === null) return value
  const object = value as Record<string, unknown>
  switch (binding.kind) {
    case 'scalar':
      if (isEnum(binding.type)) return binding.type.named.find(([, member]) => member === value)?.[0]
      return value instanceof Date ? value.toISOString() : typeof value === 'bigint' ? String(value) : value
    case 'array':
      return (value as unknown[]).map((item) => asSent(binding.item, item))
    case 'record':
      return Object.fromEntries(
        Object.entries(object).map(([name, item]) => [name, asSent(binding.item, item)]),
      )
    case 'object':
      return Object.fromEntries(
        binding.properties
          .filter(({ key }) => object[key] !== undefined)
          .map((property) => [property.name, asSent(property.binding, object[property.key])]),
      )
  }
}
