import type { SortDirection } from '../ast/compiled-model.js'
import { enumType } from '../scalars/enum.js'
import type { ValueType } from '../scalars/value-type.js'

export const directionType = enumType(['asc', 'desc']) as ValueType<SortDirection>

/**
 * Parses `-price`, `+price`, `price:desc` or `price desc`. A term with both a sign and a suffix keeps the
 * suffix in its name, so that it is later rejected. `isName` protects a field whose name ends like a suffix.
 */
export function splitSortTerm(
  text: string,
  isName = (_: string) => false,
): { name: string; direction?: SortDirection } {
  const term = text.trim()
  if (term[0] === '-' || term[0] === '+')
    return { name: term.slice(1).trim(), direction: term[0] === '-' ? 'desc' : 'asc' }
  const suffix = isName(term) ? null : /[: ](asc|desc)$/i.exec(term)
  if (!suffix) return { name: term }
  const name = term.slice(0, suffix.index).trim()
  return {
    name: name.endsWith(':') ? name.slice(0, -1) : name,
    direction: suffix[1]?.toLowerCase() as SortDirection,
  }
}
