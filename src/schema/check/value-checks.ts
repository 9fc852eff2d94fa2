// A column's type does not always tell how its values are stored. An integer timestamp may be in seconds or
// milliseconds, and SQLite accepts any value in any column. These checks are run on a sample of the rows.

import type { StorageType } from '../../ast/field-node.js'
import type { Engine } from '../sql-types.js'
import type { ColumnInfo, ValueProbeKind } from './catalogue.js'
import { type CheckedField, EPOCH_STORAGE_TYPES, INTEGER_COLUMN_ADVICE } from './column-types.js'

/** What to look for, and the problem to report if it is found. `problem` completes "The column …". */
type ValueCheck = [probe: ValueProbeKind, problem: string]

const TEXT_IN_BOOLEAN: ValueCheck = ['text', 'holds text. Store 0 and 1, or write f.enum() with its words.']

const SQLITE_FORMAT_CHECKS: Partial<Record<StorageType, ValueCheck>> = {
  boolean: TEXT_IN_BOOLEAN,
  integer: TEXT_IN_BOOLEAN,
  binary: ['text', 'holds text. Write f.uuid(), with no { stored }.'],
  date: ['invalidDate', 'holds text that is not YYYY-MM-DD. Store that, or write f.string().'],
  time: ['invalidTime', 'holds text that is not HH:mm:ss. Store that, or write f.string().'],
  datetime: ['invalidDatetime', 'holds text that is not ISO 8601 in UTC. Store that, or write f.string().'],
}

/** Lists the checks for a field, in the order in which to run them. */
export function listValueChecks(
  { storage, isArray }: CheckedField,
  { type }: ColumnInfo,
  engine: Engine,
): ValueCheck[] {
  if (isArray) return []
  if (EPOCH_STORAGE_TYPES.includes(storage)) {
    const otherUnit = storage === 'seconds' ? 'milliseconds' : 'seconds'
    const wrongUnit: ValueCheck = [
      otherUnit,
      `holds ${otherUnit}. Write f.datetime({ stored: '${otherUnit}' }).`,
    ]
    if (engine !== 'sqlite') return [wrongUnit]
    return [['text', 'holds text. Write f.datetime(), with no { stored }.'], wrongUnit]
  }
  if (engine !== 'sqlite') return []

  if (storage === 'string' && /^char(?:acter)?\b(?! varying)/.test(type))
    return [['padding', "holds padded text. Write f.string({ stored: 'padded' })."]]
  const checks: ValueCheck[] = []
  if (storage === 'date' || storage === 'datetime')
    checks.push(['number', `holds numbers. Write ${INTEGER_COLUMN_ADVICE.datetime}.`])
  if (storage === 'date') checks.push(['timeOfDay', 'holds times of day. Write f.datetime().'])
  const formatCheck = SQLITE_FORMAT_CHECKS[storage]
  if (formatCheck) checks.push(formatCheck)
  return checks
}
