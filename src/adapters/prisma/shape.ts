// A cursor needs each row's sort values, which the caller's `select`, `include` or `omit` may leave out.

export interface Shape {
  readonly select?: Members | null
  readonly include?: Members | null
  readonly omit?: Members | null
}

type Members = Readonly<Record<string, unknown>>

export interface Widened {
  readonly shape: Shape
  /** The path to what the caller did not ask for, if anything. */
  readonly added: readonly string[] | undefined
}

/** `isOmitted` says that the client itself omits the field, which no shape shows. */
export function widen(shape: Shape, [key = '', ...rest]: readonly string[], isOmitted: boolean): Widened {
  const part = shape.select ? 'select' : 'include'
  const given = shape[part]?.[key]
  const isAsked = given === true || (typeof given === 'object' && given !== null && !('ifUndefined' in given))
  const having = (value: unknown) => ({ ...shape, [part]: { ...shape[part], [key]: value } })

  if (rest.length > 0) {
    const inner = widen(isAsked ? (given === true ? {} : (given as Shape)) : { select: {} }, rest, isOmitted)
    return { shape: having(inner.shape), added: isAsked ? inner.added && [key, ...inner.added] : [key] }
  }
  if (shape.select) return { shape: having(true), added: isAsked ? undefined : [key] }
  if (shape.omit?.[key] !== true && !isOmitted) return { shape, added: undefined }
  return { shape: { ...shape, omit: { ...shape.omit, [key]: false } }, added: [key] }
}

/** `null` behind an absent relation, and `undefined` for what was not selected. */
export function readAt(row: unknown, keys: readonly string[]): unknown {
  return keys.reduce((at, key) => (at === null ? null : (at as Members | undefined)?.[key]), row)
}

/** Copies a row without the value at a path. The row stays whole, since an extension's computed fields read from it. */
export function omitAt(row: unknown, [key, ...rest]: readonly string[]): unknown {
  if (row === null) return row
  const members = row as Members
  const copy: Record<string, unknown> = {}
  for (const name of Object.keys(members)) {
    if (name === key) {
      if (rest.length > 0) copy[name] = omitAt(members[name], rest)
    } else if (Object.getOwnPropertyDescriptor(members, name)?.value !== undefined) {
      copy[name] = members[name]
    } else {
      // Prisma computes a field only when it is read.
      Object.defineProperty(copy, name, {
        get: () => members[name],
        set: (value) => Reflect.set(members, name, value),
        enumerable: true,
        configurable: true,
      })
    }
  }
  return copy
}

/** Whether an extension of the client gives a value in a field's place. It does so by a proxy, which describes no value. */
export function isComputedAt(row: unknown, path: readonly string[]): boolean {
  const owner = readAt(row, path.slice(0, -1))
  const described = Object.getOwnPropertyDescriptor(owner ?? {}, path.at(-1) ?? '')
  return !!described && described.value === undefined && !described.get && readAt(row, path) !== undefined
}
