import type { Control } from './filter-options.js'
import { startsWithPath, toNameSegments } from './url-key.js'

/**
 * Returns the controls, such as `q` and `sort`, whose URL names stay reserved.
 *
 * A control is left out if the model does not use it and a parameter or an alias has its name. For example, a
 * model with no searchable fields can declare its own `q`. Any other unused control stays reserved, so that a
 * client who sends it gets an error that explains why it is not supported.
 */
export function omitClaimedControls(
  controls: readonly Control[],
  names: Readonly<Record<Control, string>>,
  isUnused: Partial<Record<Control, boolean>>,
  claimedNames: readonly string[],
): Control[] {
  const claimedPaths = claimedNames.map(toNameSegments)
  return controls.filter(
    (control) =>
      !isUnused[control] ||
      !claimedPaths.some((path) => startsWithPath(path, toNameSegments(names[control]))),
  )
}
