import type { FormulaSource } from '../ast/field-node.js'
import type { FieldSpec } from './field-spec.js'

/** Returns the source of a field that may have a formula. `createError` completes a sentence about that field. */
export function toFormulaSource(
  spec: FieldSpec,
  isInJson: boolean,
  createError: (reason: string) => TypeError,
): FormulaSource | undefined {
  if (hasItemFormula(spec)) throw createError('cannot have formulas as its items')
  if (!('formula' in spec)) return undefined
  const { formula } = spec
  if (typeof formula !== 'function') throw createError('needs a function for its formula')
  if (spec.kind !== 'scalar')
    throw createError('has a formula, so it must be a single value, such as f.int()')
  if (isInJson)
    throw createError('is inside JSON, so it cannot have a formula. Declare it beside the JSON column')
  if (spec.column !== undefined) throw createError('has a formula, so it cannot have a .column()')
  if (spec.aggregate) throw createError('cannot have both a formula and an aggregate')
  return { kind: 'formula', formula }
}

function hasItemFormula(spec: FieldSpec): boolean {
  const inner = spec.kind === 'json' ? spec.root : 'item' in spec ? spec.item : undefined
  return !!inner && ('formula' in inner || hasItemFormula(inner))
}
