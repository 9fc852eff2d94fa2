import type { RelationStep } from '../../lower/lower-sort.js'

export interface Delegate {
  findMany(args: never): PromiseLike<unknown[]>
  count(args: never): PromiseLike<unknown>
}

interface RuntimeField {
  readonly name: string
  readonly kind: string
  readonly type: string
}

/** What a delegate knows of its schema, and does not type. */
interface Details {
  readonly name?: string
  readonly $parent?: {
    readonly _runtimeDataModel?: { readonly models: Record<string, { fields: RuntimeField[] }> }
  }
}

function fieldOf({ $parent }: Details, model: string | undefined, key: string): RuntimeField | undefined {
  return $parent?._runtimeDataModel?.models[model ?? '']?.fields.find((field) => field.name === key)
}

/** The name of the model that some relations lead to. */
export function modelAt(delegate: Delegate, relations: readonly string[]): string | undefined {
  const details = delegate as Details
  return relations.reduce((model, key) => fieldOf(details, model, key)?.type, details.name)
}

/** Whether the schema has a plain column, and no enum, for a field of the model's. */
export function isPlainColumn(delegate: Delegate, path: readonly RelationStep[], key: string): boolean {
  const model = modelAt(
    delegate,
    path.map(({ relation }) => relation.key),
  )
  return fieldOf(delegate as Details, model, key)?.kind === 'scalar'
}
