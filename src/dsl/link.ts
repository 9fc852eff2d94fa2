import type { JoinSpec, Link } from '../ast/field-node.js'

/** One column, or the columns of a composite key. */
type LinkColumns = string | readonly string[]

/** How to join a related table: the parent's `from` column equals the `to` column of `table`. */
export interface DirectLink {
  /** The table's SQL name, or a Drizzle table. */
  readonly table: string | { readonly _: { readonly name: string } }
  readonly from: LinkColumns
  readonly to: LinkColumns
}

/** The link of a to-many relation, which may use a join table. */
export interface AnyLink extends DirectLink {
  /** A join table, whose `from` points at the parent and whose `to` points at the related table. */
  readonly through?: DirectLink
}

export function toLink(declared: AnyLink | undefined): Link | undefined {
  if (!declared) return undefined
  const direct = toJoinSpec(declared)
  const through = declared.through && toJoinSpec(declared.through)
  assertSameLength(direct.from, through?.from ?? direct.to)
  assertSameLength(through?.to ?? direct.from, direct.to)
  return { ...direct, through }
}

function toJoinSpec({ table, from, to }: DirectLink): JoinSpec {
  return { table, name: typeof table === 'string' ? table : undefined, from: [from].flat(), to: [to].flat() }
}

function assertSameLength(left: readonly string[], right: readonly string[]): void {
  if (left.length > 0 && left.length === right.length) return
  throw new TypeError(`A link must pair its columns, but has [${left.join(', ')}] for [${right.join(', ')}].`)
}
