import { type CoreNode, type CoreTree, type Emitters, emitWith, isJsonTest } from '../../lower/core-node.js'
import { getValueComparison, parseArrayItems } from '../shared/stored-values.js'
import { valueReader } from './json.js'
import { comparing, isAmong, listed, matching, onValue } from './leaves.js'
import { byKeyOrColumn, isNull, type Row, type Test } from './row.js'

const EMITTERS: Emitters<undefined, Test> = {
  and({ nodes }) {
    const tests = inCheapestOrder(nodes).map(toTest)
    return (row) => {
      for (let i = 0; i < tests.length; i++) if (tests[i]?.(row) === false) return false
      return true
    }
  },

  or({ nodes }) {
    const tests = inCheapestOrder(nodes).map(toTest)
    return (row) => {
      for (let i = 0; i < tests.length; i++) if (tests[i]?.(row) === true) return true
      return false
    }
  },

  null({ field: { key }, negated }) {
    return (row) => isNull(row[key]) !== negated
  },

  compare: comparing,

  in: listed,

  match: matching,

  within({ field, ranges }) {
    const { key } = field
    const toInstant = getValueComparison(field).key
    return (row) => {
      const value = row[key]
      if (isNull(value)) return false
      const instant = toInstant(value) as number
      for (const { start, end } of ranges) if (instant < end || end === Infinity) return instant >= start
      return false
    }
  },

  array({ field, test, values, negated }) {
    const wanted = test === 'hasAll' ? values.map((value) => [value]) : [values]
    const finders = wanted.map((among) => isAmong(field, among))
    return onValue(field.key, negated, (stored) => {
      const items = parseArrayItems(stored)
      if (test === 'isEmpty') return items.length === 0
      return finders.every((finds) => items.some((item) => !isNull(item) && finds(item)))
    })
  },

  one({ field: { key }, where, whenAbsent }) {
    const test = toTest(where)
    return (row) => {
      const related = row[key]
      return isNull(related) ? whenAbsent : test(related as Row)
    }
  },

  many({ field: { key }, where, negated }) {
    const test = toTest(where)
    return (row) => ((row[key] as readonly Row[] | null | undefined)?.some(test) ?? false) !== negated
  },
}

/** Most rows are decided by the first test, so that should be a cheap one that few rows pass. */
function inCheapestOrder(nodes: readonly CoreNode[]): CoreNode[] {
  return nodes.toSorted((a, b) => costOf(a) - costOf(b))
}

function costOf(node: CoreNode): number {
  if (isJsonTest(node)) return 5
  if (node.kind === 'null') return 1
  if (node.kind !== 'compare' && node.kind !== 'in') return node.kind === 'match' ? 3 : 4
  if (['decimal', 'bigint', 'date', 'time', 'uuid'].includes(node.field.type)) return 4
  const isEquality = node.kind === 'in' ? !node.negated : node.op === 'eq'
  return isEquality ? 0 : 2
}

export function toTest(node: CoreTree): Test {
  if (typeof node === 'boolean') return () => node
  if (!('field' in node) || 'where' in node) return emitWith(EMITTERS, node, undefined)
  return byKeyOrColumn(node.field, (field): Test => {
    const test = emitWith(EMITTERS, field === node.field ? node : ({ ...node, field } as CoreNode), undefined)
    if (!field.path) return test
    const read = valueReader(field)
    return (row) => test({ [field.key]: read(row) })
  })
}
