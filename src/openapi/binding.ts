import type { Binding, ObjectBinding } from '../model/binding-plan.js'
import type { Settings } from '../model/settings.js'
import { splitKey } from '../model/url-key.js'
import { isEnum } from '../scalars/enum.js'
import type { JsonSchema } from '../scalars/value-type.js'
import {
  createParameter,
  explodeTextList,
  type Parameter,
  toDescription,
  toListSchema,
  toValueSchema,
} from './parameter.js'

/** Describes the parameters of a query model, or a filter model's `params`. */
export function describeBinding({ properties }: ObjectBinding, settings: Settings): Parameter[] {
  return properties.map(({ name, binding }) => {
    const { description, ...schema } = toSchema(binding, settings)
    const required = binding.spec.required && { required: true }
    if (isFlat(binding))
      return { ...explodeTextList(createParameter(name, schema, description)), ...required }

    // OpenAPI has no style for nested brackets, so this is described as JSON, which binds to the same
    // value.
    const brackets = `It may also be written in brackets, as \`${name}[…][…]=…\`.`
    return {
      name,
      in: 'query',
      ...toDescription(description, brackets),
      ...required,
      content: { 'application/json': { schema } },
    }
  })
}

/** Whether an OpenAPI style can express the binding: a scalar, or one level of scalars. */
function isFlat(binding: Binding): boolean {
  if (binding.kind === 'scalar') return true
  if (binding.kind !== 'object') return binding.item.kind === 'scalar'
  return binding.properties.every(
    (property) => property.binding.kind === 'scalar' && property.path.length === 1,
  )
}

function toSchema(binding: Binding, settings: Settings): JsonSchema {
  const defaultValue = binding.spec.default ?? undefined
  return {
    ...toTypeSchema(binding, settings),
    ...toDescription(binding.spec.description),
    ...(defaultValue !== undefined && { default: toClientValue(binding, defaultValue) }),
  }
}

function toTypeSchema(binding: Binding, settings: Settings): JsonSchema {
  switch (binding.kind) {
    case 'scalar':
      return toValueSchema(binding.type, settings)
    case 'array':
      return toListSchema(toSchema(binding.item, settings), settings)
    case 'record':
      return { type: 'object', additionalProperties: toSchema(binding.item, settings) }
    case 'object': {
      const root: JsonSchema = { type: 'object', properties: {} }
      for (const property of binding.properties) {
        const schema = toSchema(property.binding, settings)
        addProperty(root, splitKey(property.name).segments, schema, property.binding.spec.required)
      }
      return root
    }
  }
}

/**
 * Adds a property's schema at its path. A URL name with brackets, such as `page[size]`, creates nested
 * objects.
 */
function addProperty(
  parent: JsonSchema,
  [name = '', ...rest]: string[],
  schema: JsonSchema,
  required?: true,
): void {
  const child = rest.length === 0 ? schema : (parent.properties?.[name] ?? { type: 'object' })
  parent.properties = { ...parent.properties, [name]: child }
  if (required) parent.required = [...new Set([...(parent.required ?? []), name])]
  if (rest.length > 0) addProperty(child, rest, schema, required)
}

/** Converts a default value to the form in which a client would send it. */
function toClientValue(binding: Binding, value: unknown): unknown {
  if (value === null) return value
  const object = value as Record<string, unknown>
  switch (binding.kind) {
    case 'scalar':
      if (isEnum(binding.type)) return binding.type.namedMembers.find(([, member]) => member === value)?.[0]
      if (value instanceof Date) return value.toISOString()
      return typeof value === 'bigint' ? String(value) : value
    case 'array':
      return (value as unknown[]).map((item) => toClientValue(binding.item, item))
    case 'record':
      return Object.fromEntries(
        Object.entries(object).map(([name, item]) => [name, toClientValue(binding.item, item)]),
      )
    case 'object':
      return Object.fromEntries(
        binding.properties
          .filter(({ key }) => object[key] !== undefined)
          .map((property) => [property.name, toClientValue(property.binding, object[property.key])]),
      )
  }
}
