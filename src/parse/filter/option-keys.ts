import type { ExposedField, FieldPath, Scope } from './exposed-field.js'

// Checks the dotted keys that a model's options name.

/** A dotted key, and its name in a URL. A hidden field has none. */
export interface NamedKey {
  readonly key: string
  readonly name: string
}

/** The fields that a dotted key goes through, or none if it leads nowhere. */
export function fieldsAlong(scope: Scope, key: string): ExposedField[] {
  const passed: ExposedField[] = []
  for (const part of key.split('.')) {
    const field = (passed.length > 0 ? passed.at(-1)?.scope : scope)?.byKey.get(part)
    if (!field) return []
    passed.push(field)
  }
  return passed
}

function scalarAt(scope: Scope, option: string, key: string): ExposedField[] {
  const passed = fieldsAlong(scope, key)
  if (passed.at(-1)?.node.kind === 'scalar') return passed
  throw new TypeError(`"${key}" in "${option}" is not the key of a scalar field.`)
}

function checkToOnes(passed: readonly ExposedField[], option: string, key: string): void {
  if (passed.slice(0, -1).some(({ node }) => node.kind === 'many'))
    throw new TypeError(`"${key}" in "${option}" goes through a to-many relation, which has no order.`)
}

export function checkKey(scope: Scope, option: string, key: string): string {
  checkToOnes(scalarAt(scope, option, key), option, key)
  return key
}

/** A scalar, or the count of a to-many. */
export function checkSortKey(scope: Scope, option: string, key: string): NamedKey {
  const counted = key.endsWith('.count') ? fieldsAlong(scope, key.slice(0, -'.count'.length)) : []
  const isCount = counted.at(-1)?.node.kind === 'many'
  const passed = isCount ? counted : scalarAt(scope, option, key)
  checkToOnes(passed, option, key)
  const name = passed.at(-1)?.node.param ?? ''
  return { key, name: name && isCount ? `${name}.count` : name }
}

export function checkShown<T extends NamedKey>(option: string, named: T): T {
  if (named.name !== '') return named
  throw new TypeError(`"${named.key}" in "${option}" is hidden. To keep it from filters alone, use .ops().`)
}

/** A scalar or an array. */
export function findPath(scope: Scope, paths: readonly FieldPath[], option: string, key: string): FieldPath {
  const found = fieldsAlong(scope, key).at(-1)
  if (!found || found.scope)
    throw new TypeError(`"${key}" in "${option}" is not the key of a scalar field or of an array.`)
  checkShown(option, { key, name: found.node.param })
  return paths.find((path) => path.key === key) as FieldPath
}
