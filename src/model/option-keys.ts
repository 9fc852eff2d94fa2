import type { FieldPath, FieldTable, ModelField } from './model-field.js'

// Checks the dotted keys that a model's options name.

/** A dotted key, and its name in a URL. A hidden field has none. */
export interface NamedKey {
  readonly key: string
  readonly name: string
}

/** The fields that a dotted key goes through, or none if it leads nowhere. */
export function resolveFieldPath(scope: FieldTable, key: string): ModelField[] {
  const passed: ModelField[] = []
  for (const part of key.split('.')) {
    const field = (passed.length > 0 ? passed.at(-1)?.children : scope)?.byKey.get(part)
    if (!field) return []
    passed.push(field)
  }
  return passed
}

function scalarAt(scope: FieldTable, option: string, key: string): ModelField[] {
  const passed = resolveFieldPath(scope, key)
  if (passed.at(-1)?.node.kind === 'scalar') return passed
  throw new TypeError(`"${key}" in "${option}" is not the key of a scalar field.`)
}

function checkToOnes(passed: readonly ModelField[], option: string, key: string): void {
  if (passed.slice(0, -1).some(({ node }) => node.kind === 'many'))
    throw new TypeError(`"${key}" in "${option}" goes through a to-many relation, which has no order.`)
}

export function checkKey(scope: FieldTable, option: string, key: string): string {
  checkToOnes(scalarAt(scope, option, key), option, key)
  return key
}

/** A scalar, or the count of a to-many. */
export function checkSortKey(scope: FieldTable, option: string, key: string): NamedKey {
  const counted = key.endsWith('.count') ? resolveFieldPath(scope, key.slice(0, -'.count'.length)) : []
  const isCount = counted.at(-1)?.node.kind === 'many'
  const passed = isCount ? counted : scalarAt(scope, option, key)
  checkToOnes(passed, option, key)
  const name = passed.at(-1)?.node.param ?? ''
  return { key, name: name && isCount ? `${name}.count` : name }
}

export function assertVisible<T extends NamedKey>(option: string, named: T): T {
  if (named.name !== '') return named
  throw new TypeError(`"${named.key}" in "${option}" is hidden. To keep it from filters alone, use .ops().`)
}

/** A scalar or an array. */
export function findPath(
  scope: FieldTable,
  paths: readonly FieldPath[],
  option: string,
  key: string,
): FieldPath {
  const found = resolveFieldPath(scope, key).at(-1)
  if (!found || found.children)
    throw new TypeError(`"${key}" in "${option}" is not the key of a scalar field or of an array.`)
  assertVisible(option, { key, name: found.node.param })
  return paths.find((path) => path.key === key) as FieldPath
}
