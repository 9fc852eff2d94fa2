import type { JoinSpec } from '../ast/field-node.js'
import { f } from '../dsl/f.js'
import { Field, isField, toSpec, toSpecs } from '../dsl/field.js'
import type { FieldSpec } from '../model/field-spec.js'
import { isPlainObject } from '../model/plain-object.js'
import { suggest, toSuggestion } from '../model/suggest.js'
import { MAX_UINT64 } from '../scalars/bigint.js'
import type { FieldEntry, ModelEntry, RelationEntry, SchemaModels, ValueEntry } from './entries.js'

type PickedFieldMap = Record<string, Field>

/** Implements `Schema.pick`. Parts of the model key that are not selected are added as hidden fields. */
export function pick(
  models: SchemaModels,
  name: string,
  selection: unknown,
): { fields: PickedFieldMap; key: readonly string[] } {
  const { key, fields: entries } = getModel(models, name)
  const fields = pickFields(models, name, selection)

  /** Returns the selection value that picks a column of the key as a hidden field. */
  function toHiddenChoice(part: string): unknown {
    const entry = entries[part]
    if (entry?.type !== 'other') return (field: Field) => field.hidden()
    if (entry.underlying) return toScalarField(entry.underlying).hidden()
    throw new TypeError(
      `${name}.${part} ${entry.reason}. It is the key, so pick it that way, perhaps .hidden().`,
    )
  }
  const keyNames = key.map((part) => {
    const isPicked = Object.hasOwn(fields, part)
    // A picked relation can have the same name as the key column. The key field is then named `<name>Key`.
    if (isPicked && !isRelationChoice(fields[part])) return part
    const keyName = isPicked ? `${part}Key` : part
    if (Object.hasOwn(fields, keyName))
      throw new TypeError(
        `The relation ${name}.${part} has the key's name, so "${keyName}" is reserved for the key.`,
      )
    fields[keyName] = pickFields(models, name, { [part]: toHiddenChoice(part) })[part] as Field
    return keyName
  })
  return { fields, key: keyNames }
}

/** Whether a selection's value is a nested selection, `f.one` or `f.many`. */
function isRelationChoice(choice: unknown): boolean {
  return isField(choice) ? ['one', 'many'].includes(toSpec(choice, '').kind) : isPlainObject(choice)
}

function getModel(models: SchemaModels, name: string): ModelEntry {
  if (Object.hasOwn(models, name)) return models[name] as ModelEntry
  throw new TypeError(`The schema has no model "${name}".${suggestName(name, models)}`)
}

function pickFields(models: SchemaModels, name: string, selection: unknown): PickedFieldMap {
  const { fields } = getModel(models, name)
  if (!isPlainObject(selection))
    throw new TypeError(`Expected a selection of ${name}'s fields, as in { name: true }.`)

  /** `choice` is `true`, a field, a function that refines the field, or a nested selection. */
  function pickField(key: string, choice: unknown): Field {
    const namedEntry = Object.hasOwn(fields, key) ? fields[key] : undefined
    const entry = namedEntry?.relation && isRelationChoice(choice) ? namedEntry.relation : namedEntry
    if (isField(choice)) return entry ? createInheritingField(toSpec(choice, key), entry) : choice
    if (!entry) throw new TypeError(`${name} has no field "${key}".${suggestName(key, fields)}`)
    if (typeof choice === 'function') return refineField(key, entry, choice as (field: object) => unknown)
    if (entry.type === 'other') throw new TypeError(`${name}.${key} ${entry.reason}.`)
    if ('model' in entry) return toRelationField(models, entry, choice)
    if (choice === true) return toColumnField(entry)
    throw createChoiceError(key)
  }

  /**
   * Calls a selection's function. It receives a column's field, or an object with `pick` for a relation. If a
   * column and a relation share the name, it receives the field with `pick` added.
   */
  function refineField(key: string, entry: FieldEntry, refine: (field: object) => unknown): Field {
    const relation = 'model' in entry ? entry : entry.relation
    if (entry.type === 'other' && !relation) throw new TypeError(`${name}.${key} ${entry.reason}.`)
    const column = entry.type === 'other' || 'model' in entry ? {} : toColumnField(entry)
    const picker = relation && {
      pick: (nested: unknown) => {
        if (relation.type === 'other') throw new TypeError(`${name}.${key} ${relation.reason}.`)
        return toRelationField(models, relation as RelationEntry, nested)
      },
    }
    const refined = refine(Object.assign(column, picker))
    if (isField(refined)) return refined
    throw createChoiceError(key)
  }

  function createChoiceError(key: string): TypeError {
    return new TypeError(
      `Expected ${name}.${key} to be picked with true, a field, or a function that returns a field.`,
    )
  }
  return Object.fromEntries(Object.entries(selection).map(([key, choice]) => [key, pickField(key, choice)]))
}

/** Creates a field whose column, nullability and description default to those in the schema. */
function createInheritingField(spec: FieldSpec, { column, nullable, description }: FieldEntry): Field {
  return new Field({ column: spec.formula ? undefined : column, nullable, description, ...spec })
}

function toColumnField(entry: ValueEntry): Field {
  const scalar = toScalarField(entry)
  return createInheritingField(toSpec(entry.list ? f.array(scalar) : scalar, 'the column'), entry)
}

function toScalarField({ type, members = [], min, max, unsigned, stored }: ValueEntry): Field {
  if (unsigned) return f.bigint({ min: 0n, max: MAX_UINT64 })
  const options = { min, max, stored } as never
  return type === 'enum' ? f.enum(members, options) : (f[type] as (options: never) => Field)(options)
}

function toRelationField(models: SchemaModels, entry: RelationEntry, selection: unknown): Field {
  const { type: kind, model, through, mayRepeat } = entry
  const fields = toSpecs(pickFields(models, model, selection))
  const link = {
    ...toJoinSpec(getModel(models, model), entry),
    through: through && toJoinSpec(through, through),
    ...(mayRepeat && { mayRepeat }),
  }
  return createInheritingField({ kind, fields, link }, entry)
}

function toJoinSpec(
  { table, source }: Pick<ModelEntry, 'table' | 'source'>,
  { from, to }: Pick<JoinSpec, 'from' | 'to'>,
): JoinSpec {
  return { table: source ?? table, name: table, from, to }
}

function suggestName(name: string, known: object): string {
  return toSuggestion(suggest(name, Object.keys(known)))
}
