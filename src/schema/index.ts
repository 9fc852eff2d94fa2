import { SCHEMA_VERSION, type SchemaModels } from './entries.js'
import { pick } from './pick.js'
import type { Schema } from './selection.js'

export type { Schema }

/** Creates a schema from generated data. The file that `lhs-brackets-prisma` writes calls it for you. */
export function defineSchema<const M extends SchemaModels>(file: {
  readonly version: 1
  readonly models: M
}): Schema<M> {
  if (file.version !== SCHEMA_VERSION)
    throw new TypeError(`This schema is of version ${file.version}, which needs a later lhs-brackets.`)
  return { pick: (name, selection) => pick(file.models, name, selection) as never }
}
