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
  readonly relationName?: string
  /** These two are present only in clients that use the Rust query engine. */
  readonly isList?: boolean
  readonly isRequired?: boolean
}

/** Schema information that a delegate has at run time, but that Prisma's types do not declare. */
export interface DelegateInternals {
  readonly name?: string | undefined
  readonly $parent?: ClientInternals | undefined
}

interface ClientInternals {
  readonly _runtimeDataModel?: { readonly models: Record<string, { fields: RuntimeField[] }> }
  readonly _engineConfig?: { readonly inlineSchema?: string }
}

function listRuntimeFields(delegate: Delegate, model: string | undefined): RuntimeField[] {
  return (delegate as DelegateInternals).$parent?._runtimeDataModel?.models[model ?? '']?.fields ?? []
}

function findRuntimeField(
  delegate: Delegate,
  model: string | undefined,
  key: string,
): RuntimeField | undefined {
  return listRuntimeFields(delegate, model).find((field) => field.name === key)
}

/** Returns the name of the Prisma model that a path of relations leads to. */
export function getModelName(delegate: Delegate, relations: readonly string[]): string | undefined {
  const { name } = delegate as DelegateInternals
  return relations.reduce((model, key) => findRuntimeField(delegate, model, key)?.type, name)
}

/** Whether the Prisma schema declares a field as a scalar, and not as an enum. */
export function isScalarColumn(delegate: Delegate, path: readonly RelationStep[], key: string): boolean {
  const relations = path.map(({ relation }) => relation.key)
  return findRuntimeField(delegate, getModelName(delegate, relations), key)?.kind === 'scalar'
}

/** Returns the name of some column of the model that a path of relations leads to. */
export function getAnyScalarField(delegate: Delegate, relations: readonly string[]): string {
  const model = getModelName(delegate, relations)
  const field = listRuntimeFields(delegate, model).find(({ kind }) => kind !== 'object')
  return field?.name ?? throwUnknownSchema('the model')
}

/**
 * Whether the Prisma schema declares a to-one relation with `?`. `relations` lead to the model that has it.
 */
export function isOptionalRelation(delegate: Delegate, relations: readonly string[], key: string): boolean {
  return getTypeModifier(delegate, getModelName(delegate, relations), key) === '?'
}

/** Finds the other side of a relation: `Book.reviews` for `Review.book`. */
export function findOppositeRelation(
  delegate: Delegate,
  relations: readonly string[],
  key: string,
): { name: string; isList: boolean } {
  const model = getModelName(delegate, relations)
  const field = findRuntimeField(delegate, model, key)
  const { name } =
    listRuntimeFields(delegate, field?.type).find(
      (other) => other !== field && other.type === model && other.relationName === field?.relationName,
    ) ?? throwUnknownSchema(`the opposite of the relation "${key}"`)
  return { name, isList: getTypeModifier(delegate, field?.type, name) === '[]' }
}

/** Returns the `?`, the `[]` or the empty string after a field's type. Prisma 7 has it only in the schema's text. */
function getTypeModifier(delegate: Delegate, model: string | undefined, key: string): string {
  const field = findRuntimeField(delegate, model, key)
  if (field?.isList) return '[]'
  if (field?.isRequired !== undefined) return field.isRequired ? '' : '?'
  const declaration = new RegExp(
    String.raw`^\s*(?:model|view)\s+${model}\s*\{[^]*?^\s*${key}[ \t]+${field?.type}(\?|\[\]|)`,
    'm',
  )
  const schema = (delegate as DelegateInternals).$parent?._engineConfig?.inlineSchema ?? ''
  return declaration.exec(schema)?.[1] ?? throwUnknownSchema(`the relation "${key}"`)
}

function throwUnknownSchema(subject: string): never {
  throw new TypeError(
    `Cannot find ${subject} in the Prisma client's schema. Pass a model of a generated client.`,
  )
}
