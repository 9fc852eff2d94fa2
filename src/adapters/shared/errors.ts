import type { FieldNode } from '../../ast/field-node.js'
import { FilterError, type IssueCode } from '../../ast/filter-error.js'

/** For what an engine cannot do. A 400 that says so is better than a 500, or than other rows. */
export function throwFilterError(
  code: IssueCode,
  field: Pick<FieldNode, 'param'> | undefined,
  message: string,
  options?: { cause: unknown },
): never {
  throw new FilterError([{ code, param: field?.param ?? '', message }], options)
}

export function throwArraysUnsupported(field: FieldNode, engine: string): never {
  return throwFilterError(
    'invalid_operator',
    field,
    `Expected no filter on this array, since ${engine} has no array columns.`,
  )
}
