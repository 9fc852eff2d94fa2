/** A blank schema would silently read the default one, which may belong to another tenant. */
export function assertSchemaName(schema: unknown): void {
  if (schema !== undefined && (typeof schema !== 'string' || schema === ''))
    throw new TypeError('The option "schema" must be the name of a schema.')
}

/** `['notes']` gives `['acme', 'notes']`. A table that has a schema keeps it. */
export function qualifyTable(path: readonly string[], schema: string | undefined): readonly string[] {
  return schema !== undefined && path.length === 1 ? [schema, ...path] : path
}
