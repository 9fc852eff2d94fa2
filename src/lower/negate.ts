import type {
  ArrayTest,
  Comparison,
  CoreNode,
  CoreTree,
  Membership,
  TextMatch,
  TimeRangeTest,
} from './core-node.js'
import { combine, toAggregateTest } from './fold.js'
import { OPPOSITES } from './lower-condition.js'
import { invertRanges } from './time-ranges.js'

type ValueTest = Comparison | Membership | TextMatch | TimeRangeTest | ArrayTest

/**
 * Returns a tree that matches exactly the rows that `node` does not. It assumes that any field may be null.
 */
export function negateNode(node: CoreNode): CoreTree {
  switch (node.kind) {
    case 'and':
      return combine('or', node.nodes.map(negateNode))
    case 'or': {
      // `not (x is null or x < 5)` is simply `x >= 5`, which can use an index. So where a field has both a
      // null test and a value test, drop the first and invert the second.
      const nullTestedFields = new Set(
        node.nodes.map((child) => child.kind === 'null' && !child.negated && child.field),
      )
      const pairedTests = node.nodes.filter(isValueTest).filter(({ field }) => nullTestedFields.has(field))
      const isPairedNullTest = (child: CoreNode) =>
        child.kind === 'null' && !child.negated && pairedTests.some(({ field }) => field === child.field)
      const others = node.nodes.filter(
        (child) => !isPairedNullTest(child) && !pairedTests.some((test) => test === child),
      )
      return combine('and', [...pairedTests.map(invertTest), ...others.map(negateNode)])
    }
    case 'null':
    case 'many':
    case 'fullText':
      return { ...node, negated: !node.negated }
    case 'one':
      return {
        ...node,
        where: typeof node.where === 'boolean' ? !node.where : negateNode(node.where),
        whenAbsent: !node.whenAbsent,
      }
    case 'aggregate':
      return toAggregateTest(node.field, negateNode(node.where))
    default:
      return combine('or', [{ kind: 'null', field: node.field, negated: false }, invertTest(node)])
  }
}

function isValueTest(node: CoreNode): node is ValueTest {
  return node.kind !== 'null' && 'field' in node && !('where' in node)
}

/** Inverts a test for non-null values: `x < 5` becomes `x >= 5`. Neither matches null. */
function invertTest(test: ValueTest): ValueTest {
  if (test.kind === 'compare') return { ...test, op: OPPOSITES[test.op] }
  return test.kind === 'within'
    ? { ...test, ranges: invertRanges(test.ranges) }
    : { ...test, negated: !test.negated }
}
