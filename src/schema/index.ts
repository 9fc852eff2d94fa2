import { type Models, VERSION } from './entries.js'
import { pick } from './pick.js'
import type { Schema } from './selection.js'

export type { Schema }

/** Opens the file that `lhs-brackets-prisma` generates. Nothing else need call it. */
export function defineSchema<const M extends Models>(file: {
  readonly version: 1
  readonly models: M
}): Schema<M> {
  if (file.version !== VERSION)
    throw new TypeError(`This schema is of version ${file.version}, which needs a later lhs-brackets.`)
  return { pick: (name, selection) => pick(file.models, name, selection) as never }
}
