// Checks the names of an adapter's options. An option that was silently ignored could select other rows.

import { isPlainObject } from '../model/plain-object.js'
import { suggest } from '../model/suggest.js'

/**
 * Throws a `TypeError` for an option that is not `known`.
 *
 * Some objects also hold the caller's own properties, as a source holds its connection. For those, pass `foreign`,
 * which lists options of other adapters. Only they are then rejected, and misspellings of an option that is absent.
 * An instance of a class can have any properties.
 */
export function assertOptionNames(
  options: unknown,
  known: readonly string[],
  foreign?: readonly string[],
): void {
  if (!isPlainObject(options)) return
  for (const name of Object.keys(options)) {
    if (known.includes(name) || options[name] === undefined) continue
    const absent = known.filter((option) => !(option in options))
    if (!foreign || foreign.includes(name) || suggest(name, absent))
      throw new TypeError(`"${name}" is not an option of this adapter. It takes ${known.join(', ')}.`)
  }
}
