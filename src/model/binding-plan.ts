import type { ValueType } from '../scalars/value-type.js'
import type { FieldSpec, FieldSpecs } from './field-spec.js'
import type { Settings } from './settings.js'
import { assertDistinctNames, toNameSegments } from './url-key.js'

/** A validated parameter declaration, which says how to convert input to a value. */
export type Binding = { readonly spec: FieldSpec } & (
  | { readonly kind: 'scalar'; readonly type: ValueType }
  | { readonly kind: 'array' | 'record'; readonly item: Binding }
  | ObjectBinding
)

export interface ObjectBinding {
  readonly kind: 'object'
  readonly properties: readonly BoundProperty[]
  readonly create: (() => object) | undefined
}

export interface BoundProperty {
  readonly key: string
  /** The URL name. */
  readonly name: string
  /** The URL name as lower-case segments: `page[Size]` gives `['page', 'size']`. */
  readonly path: readonly string[]
  readonly binding: Binding
}

export function compileObjectBinding(
  fields: FieldSpecs,
  create?: () => object,
  parentKey = '',
): ObjectBinding {
  const properties = Object.entries(fields).map(([key, spec]) => {
    const name = spec.param ?? key
    return { key, name, path: toNameSegments(name), binding: compileBinding(parentKey + key, spec) }
  })
  assertDistinctNames(
    properties.map(({ name }) => name),
    (name) =>
      `Rename "${parentKey}${properties.findLast((other) => other.name === name)?.key}" with .param().`,
  )
  return { kind: 'object', properties, create }
}

function compileBinding(key: string, spec: FieldSpec): Binding {
  if (spec.required && spec.default !== undefined)
    throw new TypeError(`"${key}" cannot both be required and have a default.`)
  if (spec.hidden) throw new TypeError(`"${key}" is a parameter, so it cannot be hidden.`)
  if (spec.formula) throw new TypeError(`"${key}" is a parameter, so it cannot have a formula.`)
  switch (spec.kind) {
    case 'scalar':
      return { kind: spec.kind, spec, type: spec.type }
    case 'array':
    case 'record':
      return { kind: spec.kind, spec, item: compileBinding(key, spec.item) }
    case 'object':
      return { ...compileObjectBinding(spec.fields, spec.create, `${key}.`), spec }
    case 'json':
      throw new TypeError(`"${key}" is a JSON column, which can be filtered but not bound. Use f.object().`)
    case 'one':
    case 'many':
      throw new TypeError(`"${key}" is a relation, which can be filtered but not bound. Use f.object().`)
  }
}

/** A compiled `defineQuery` model. */
export interface QueryPlan {
  readonly kind: 'query'
  readonly settings: Settings
  readonly params: ObjectBinding
}
