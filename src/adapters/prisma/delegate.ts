import type { RelationStep } from '../../lower/core-node.js'

/** A model of the Prisma client, such as `prisma.book`. */
export interface Delegate {
  findMany(args: never): PromiseLike<unknown[]>
  count(args: never): PromiseLike<unknown>
}

interface RuntimeField {
  readonly name: string
  readonly kind: string
  readonly type: string
}

/** Schema information that a delegate has at run time, but that Prisma's types do not declare. */
interface DelegateInternals {
  readonly name?: string
  readonly $parent?: {
    readonly _runtimeDataModel?: { readonly models: Record<string, { fields: RuntimeField[] }> }
  }
}

function findRuntimeField(
  { $parent }: DelegateInternals,
  model: string | undefined,
  key: string,
): RuntimeField | undefined {
  return $parent?._runtimeDataModel?.models[model ?? '']?.fields.find((field) => field.name === key)
}

/** Returns the name of the Prisma model that a path of relations leads to. */
export function getModelName(delegate: Delegate, relations: readonly string[]): string | undefined {
  const internals = delegate as DelegateInternals
  return relations.reduce((model, key) => findRuntimeField(internals, model, key)?.type, internals.name)
}

/** Whether the Prisma schema declares a field as a scalar, and not as an enum. */
export function isScalarColumn(delegate: Delegate, path: readonly RelationStep[], key: string): boolean {
  const model = getModelName(
    delegate,
    path.map(({ relation }) => relation.key),
  )
  return findRuntimeField(delegate as DelegateInternals, model, key)?.kind === 'scalar'
}
