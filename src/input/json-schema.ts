import type { ModelPlan } from '../dsl/model.js'
import { describeControls } from '../openapi/controls.js'
import { type Parameter, toDescription } from '../openapi/parameter.js'
import { IN_GROUP_USAGE } from '../openapi/summary.js'
import {
  getInputShape,
  type ObjectShape,
  type Property,
  type Shape,
  type ValueShape,
} from '../parse/typed/input-shape.js'
import { getSchemaNames } from '../parse/typed/schema-names.js'
import { describeFormat, type SchemaNode, toJsonKeySchema, toJsonValueSchema } from './value-schema.js'

type ObjectSchema = { type: 'object' } & SchemaNode

/** The keyword that holds shared definitions, for each target. */
const DEFINITIONS_KEYWORDS = new Map([
  ['draft-2020-12', '$defs'],
  ['draft-07', 'definitions'],
])

/** A value's schema is repeated up to this many characters. A longer one becomes a definition. */
const MAX_INLINE_LENGTH = 36

/** Returns a new JSON Schema of a model's typed input. */
export function toJsonSchema(plan: ModelPlan, target: string): ObjectSchema {
  const keyword = DEFINITIONS_KEYWORDS.get(target)
  if (!keyword) throw new TypeError(`"${target}" is not a supported target. Use draft-2020-12 or draft-07.`)
  return new SchemaPrinter(plan, keyword).print()
}

class SchemaPrinter {
  readonly #plan: ModelPlan
  readonly #keyword: string
  readonly #controls: readonly Parameter[]
  readonly #definitions = new Map<string, SchemaNode>()
  /** The name of each definition, by its shape or by its JSON text. */
  readonly #names = new Map<ObjectShape | string, string>()

  constructor(plan: ModelPlan, keyword: string) {
    this.#plan = plan
    this.#keyword = keyword
    this.#controls = plan.kind === 'filter' ? describeControls(plan) : []
  }

  print(): ObjectSchema {
    const root = this.#printObject(getInputShape(this.#plan))
    return this.#definitions.size > 0
      ? { ...root, [this.#keyword]: Object.fromEntries(this.#definitions) }
      : root
  }

  #printShape(shape: Shape): SchemaNode {
    if (shape.kind === 'value') {
      const schema = toJsonValueSchema(shape.type, this.#plan.settings)
      const text = JSON.stringify(schema)
      return text.length > MAX_INLINE_LENGTH ? this.#define(text, shape.type.name, () => schema) : schema
    }
    if (shape.kind === 'list')
      return {
        type: 'array',
        items: this.#printShape(shape.item),
        ...(shape.isRange && { minItems: 2, maxItems: 2 }),
      }
    if (shape.role === 'plain') return this.#printObject(shape)
    if (shape.role !== 'field')
      return this.#define(shape, shape.field?.node.key ?? 'group', () => this.#printObject(shape))
    const operators = this.#printObject(shape)
    const schema = shape.shorthand ? { anyOf: [this.#printShape(shape.shorthand), operators] } : operators
    return this.#define(JSON.stringify(schema), 'ops', () => schema)
  }

  #printObject(shape: ObjectShape): ObjectSchema {
    const { role, properties, rest } = shape
    const names = getSchemaNames(shape)
    const printed = [...properties].flatMap(([name, property]) => {
      // A group repeats the fields of the object that holds it, which has their descriptions.
      const schema = this.#printProperty(name, property, role !== 'group' && role !== 'field')
      if (!schema) return []
      return [[names.get(name) ?? name, names.has(name) ? { title: name, ...schema } : schema] as const]
    })
    const required = [...properties]
      .filter(([, property]) => property.required)
      .map(([name]) => names.get(name) ?? name)
    return {
      type: 'object',
      properties: Object.fromEntries(printed),
      ...(required.length > 0 && { required }),
      additionalProperties: rest ? { ...this.#printShape(rest) } : false,
    }
  }

  #printProperty(
    name: string,
    { shape, role, description }: Property,
    isDescribed: boolean,
  ): SchemaNode | undefined {
    // `{ not: { price: … } }` can say all that `{ price: { not: … } }` can.
    if (role === 'negation') return undefined
    if (role === 'control' && shape.kind === 'object')
      return shape.properties.size > 0
        ? { ...this.#printObject(shape), description: IN_GROUP_USAGE }
        : undefined
    if (role === 'control') return this.#printControl(name)
    if (role === 'groupKey' && shape.kind === 'value') return toJsonKeySchema(shape.type, this.#plan.settings)
    const schema = this.#printShape(shape)
    if (!isDescribed) return schema
    const value = findValue(shape)
    return { ...schema, ...toDescription(description, value && describeFormat(value, this.#plan.settings)) }
  }

  /** A control that the model cannot use, such as `sort` with nothing sortable, is left out. */
  #printControl(name: string): SchemaNode | undefined {
    const control = this.#controls.find((parameter) => parameter.name === name)
    if (!control?.schema) return undefined
    const { format, anyOf, default: defaultValue, ...schema } = control.schema
    return { ...schema, ...toDescription(control.description) }
  }

  /** Returns a reference to a definition, and adds the definition if it is new. */
  #define(identity: ObjectShape | string, label: string, print: () => SchemaNode): SchemaNode {
    let name = this.#names.get(identity)
    if (name === undefined) {
      const base = label.replace(/\W/g, '_').slice(0, 60)
      name = base
      for (let suffix = 2; this.#definitions.has(name); suffix++) name = `${base}${suffix}`
      // The name is taken before printing, because a group refers to itself.
      this.#names.set(identity, name)
      this.#definitions.set(name, {})
      this.#definitions.set(name, print())
    }
    return { $ref: `#/${this.#keyword}/${name}` }
  }
}

function findValue(shape: Shape): Pick<ValueShape, 'type' | 'takesPeriods'> | undefined {
  if (shape.kind === 'value') return shape
  return shape.kind === 'list' ? findValue(shape.item) : shape.field
}
