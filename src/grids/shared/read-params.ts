// Readers for the kinds of parameter that several grids send.

import { type FilterNode, MATCH_NONE } from '../../ast/filter-node.js'
import type { ParamNode } from '../../parse/bind/param-node.js'
import { booleanType } from '../../scalars/boolean.js'
import { enumType } from '../../scalars/enum.js'
import { stringType } from '../../scalars/string.js'

const LOGIC_TYPES = { upper: enumType(['AND', 'OR']), lower: enumType(['and', 'or']) }

/** Reads any single value as text. Returns `undefined` when it is blank. */
export function readText(input: ParamNode): string | undefined {
  return input.read(stringType)
}

/** Reads the value of a filter. Unlike `readText`, it returns `null` for null and `''` for a blank. */
export function readOperand(input: ParamNode): string | null {
  return input.isNull ? null : (readText(input) ?? '')
}

/** Reads a boolean that defaults to false. */
export function readFlag(input: ParamNode): boolean {
  return input.read(booleanType) === true
}

/** Reads how conditions are combined, which defaults to AND. `letterCase` is how the grid writes the word. */
export function readLogic(input: ParamNode, letterCase: 'upper' | 'lower'): 'and' | 'or' {
  const word = input.read(LOGIC_TYPES[letterCase])
  return word === 'OR' || word === 'or' ? 'or' : 'and'
}

/** Reports that a filter has no value, and returns a placeholder so that reading can continue. */
export function reportMissingValue(input: ParamNode, expected = 'a value'): FilterNode {
  input.report('missing_value', `Expected ${expected}.`)
  return MATCH_NONE
}

/** Rejects a request for grouped rows. `lists` are the grid's grouping parameters, which must all be empty. */
export function rejectGrouping(...lists: ParamNode[]): void {
  const grouping = lists.find((list) => list.scalarItems().length > 0)
  grouping?.report('invalid_value', 'Expected flat rows, since grouping is not supported.')
}
