import type { Control } from './filter-options.js'
import { startsWithPath, toNameSegments } from './url-key.js'

/**
 * Returns the controls that stay reserved. A control that the model has no use for gives up its name if a
 * parameter or an alias claims it. Otherwise it stays, so that a client who sends it is told why it fails.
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
