import type { FieldNode } from '../ast/field-node.js'
import { FilterError, type IssueCode } from '../ast/filter-error.js'

/**
 * Rejects a request that the database or ORM cannot run correctly. A 400 is better than a 500 or wrong rows.
 */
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
    `This field cannot be filtered, because ${engine} has no array columns.`,
  )
}
