import type { Step } from '../../lower/lower-sort.js'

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

/** Whether the schema has a plain column, and no enum, for a field of the model's. */
export function isPlainColumn(delegate: Delegate, path: readonly Step[], key: string): boolean {
  const { name, $parent } = delegate as Details
  const find = (model: string | undefined, wanted: string) =>
    $parent?._runtimeDataModel?.models[model ?? '']?.fields.find((field) => field.name === wanted)
  const model = path.reduce((parent, { relation }) => find(parent, relation.key)?.type, name)
  return find(model, key)?.kind === 'scalar'
}
