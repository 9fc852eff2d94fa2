import type { JoinSpec } from '../ast/field-node.js'
import { f } from '../dsl/f.js'
import { Field, isField, toSpec, toSpecs } from '../dsl/field.js'
import type { FieldSpec } from '../model/field-spec.js'
import { isPlainObject } from '../model/plain-object.js'
import { suggest } from '../model/suggest.js'
import { MAX_UINT64 } from '../scalars/bigint.js'
import type { Entry, ModelEntry, Models, RelationEntry, ValueEntry } from './entries.js'

type Fields = Record<string, Field>

export function pick(
  models: Models,
  name: string,
  selection: unknown,
): { fields: Fields; key: readonly string[] } {
  const { key, fields: entries } = modelNamed(models, name)
  const fields = pickFields(models, name, selection)

  function hide(part: string): unknown {
    const entry = entries[part]
    if (entry?.type !== 'other') return (field: Field) => field.hidden()
    if (entry.held) return toScalar(entry.held).hidden()
    throw new TypeError(
      `${name}.${part} ${entry.reason}. It is the key, so pick it that way, perhaps .hidden().`,
    )
  }
  const keyNames = key.map((part) => {
    const isPicked = Object.hasOwn(fields, part)
    // A picked relation may have taken the name of the key's column.
    if (isPicked && !isRelationChoice(fields[part])) return part
    const keyName = isPicked ? `${part}Key` : part
    if (Object.hasOwn(fields, keyName))
      throw new TypeError(
        `The relation ${name}.${part} has the key's name, so "${keyName}" is reserved for the key.`,
      )
    fields[keyName] = pickFields(models, name, { [part]: hide(part) })[part] as Field
    return keyName
  })
  return { fields, key: keyNames }
}

/** Whether a selection's value is a nested selection, `f.one` or `f.many`. */
function isRelationChoice(choice: unknown): boolean {
  return isField(choice) ? ['one', 'many'].includes(toSpec(choice, '').kind) : isPlainObject(choice)
}

function modelNamed(models: Models, name: string): ModelEntry {
  if (Object.hasOwn(models, name)) return models[name] as ModelEntry
  throw new TypeError(`The schema has no model "${name}".${hint(name, models)}`)
}

function pickFields(models: Models, name: string, selection: unknown): Fields {
  const { fields } = modelNamed(models, name)
  if (!isPlainObject(selection))
    throw new TypeError(`Expected a selection of ${name}'s fields, as in { name: true }.`)

  function pickField(key: string, choice: unknown): Field {
    const named = Object.hasOwn(fields, key) ? fields[key] : undefined
    const entry = named?.relation && isRelationChoice(choice) ? named.relation : named
    if (isField(choice)) return entry ? inheriting(toSpec(choice, key), entry) : choice
    if (!entry) throw new TypeError(`${name} has no field "${key}".${hint(key, fields)}`)
    if (entry.type === 'other') throw new TypeError(`${name}.${key} ${entry.reason}.`)
    if ('model' in entry) return inheriting(toRelation(models, entry, choice), entry)

    const field = inheriting(toSpec(entry.list ? f.array(toScalar(entry)) : toScalar(entry), key), entry)
    const refined: unknown = choice === true ? field : typeof choice === 'function' && choice(field)
    if (isField(refined)) return refined
    throw new TypeError(
      `Expected ${name}.${key} to be picked with true, a field, or a function that gives one.`,
    )
  }
  return Object.fromEntries(Object.entries(selection).map(([key, choice]) => [key, pickField(key, choice)]))
}

function inheriting(spec: FieldSpec, { column, nullable, description }: Entry): Field {
  return new Field({ column, nullable, description, ...spec })
}

function toScalar({ type, members = [], min, max, unsigned, stored }: ValueEntry): Field {
  if (unsigned) return f.bigint({ min: 0n, max: MAX_UINT64 })
  const options = { min, max, stored } as never
  return type === 'enum' ? f.enum(members, options) : (f[type] as (options: never) => Field)(options)
}

function toRelation(models: Models, entry: RelationEntry, selection: unknown): FieldSpec {
  const { type: kind, model, through, mayRepeat } = entry
  return {
    kind,
    fields: toSpecs(pickFields(models, model, selection)),
    link: {
      ...toHop(modelNamed(models, model), entry),
      through: through && toHop(through, through),
      ...(mayRepeat && { mayRepeat }),
    },
  }
}

function toHop(
  { table, source }: Pick<ModelEntry, 'table' | 'source'>,
  { from, to }: Pick<JoinSpec, 'from' | 'to'>,
): JoinSpec {
  return { table: source ?? table, name: table, from, to }
}

function hint(name: string, known: object): string {
  const nearest = suggest(name, Object.keys(known))
  return nearest === undefined ? '' : ` Did you mean "${nearest}"?`
}
