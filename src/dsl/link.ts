import type { JoinSpec, Link } from '../ast/field-node.js'

/** One column, or the columns of a composite key. */
type Columns = string | readonly string[]

/** How SQL reaches a related table: the parent's `from` equals `table`'s `to`. */
export interface DirectLink {
  /** Its name in SQL, or a Drizzle table. */
  readonly table: string | { readonly _: { readonly name: string } }
  readonly from: Columns
  readonly to: Columns
}

export interface AnyLink extends DirectLink {
  /** A join table, whose `from` points at the parent and whose `to` points at the related table. */
  readonly through?: DirectLink
}

export function toLink(declared: AnyLink | undefined): Link | undefined {
  if (!declared) return undefined
  const direct = toHop(declared)
  const through = declared.through && toHop(declared.through)
  checkPair(direct.from, through?.from ?? direct.to)
  checkPair(through?.to ?? direct.from, direct.to)
  return { ...direct, through }
}

function toHop({ table, from, to }: DirectLink): JoinSpec {
  return { table, name: typeof table === 'string' ? table : undefined, from: [from].flat(), to: [to].flat() }
}

function checkPair(left: readonly string[], right: readonly string[]): void {
  if (left.length > 0 && left.length === right.length) return
  throw new TypeError(`A link must pair its columns, but has [${left.join(', ')}] for [${right.join(', ')}].`)
}
