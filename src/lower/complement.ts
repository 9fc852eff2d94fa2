import type {
  ArrayTest,
  Comparison,
  CoreNode,
  CoreTree,
  Membership,
  TextMatch,
  TimeRangeTest,
} from './core-node.js'
import { combine } from './fold.js'
import { OPPOSITES } from './lower-condition.js'
import { invertRanges } from './time-ranges.js'

type ValueTest = Comparison | Membership | TextMatch | TimeRangeTest | ArrayTest

/** Holds for exactly the rows that a node does not, where every field may be null. */
export function negateNode(node: CoreNode): CoreTree {
  switch (node.kind) {
    case 'and':
      return combine('or', node.nodes.map(negateNode))
    case 'or': {
      // "Neither null nor x" is the opposite of x alone, which an index can serve.
      const nulls = new Set(node.nodes.map((child) => child.kind === 'null' && !child.negated && child.field))
      const guarded = node.nodes.filter(isValueTest).filter(({ field }) => nulls.has(field))
      const isSpare = (child: CoreNode) =>
        child.kind === 'null' && !child.negated && guarded.some(({ field }) => field === child.field)
      const others = node.nodes.filter((child) => !isSpare(child) && !guarded.some((test) => test === child))
      return combine('and', [...guarded.map(opposite), ...others.map(negateNode)])
    }
    case 'null':
    case 'many':
      return { ...node, negated: !node.negated }
    case 'one':
      return {
        ...node,
        where: typeof node.where === 'boolean' ? !node.where : negateNode(node.where),
        whenAbsent: !node.whenAbsent,
      }
    default:
      return combine('or', [{ kind: 'null', field: node.field, negated: false }, opposite(node)])
  }
}

function isValueTest(node: CoreNode): node is ValueTest {
  return node.kind !== 'null' && 'field' in node && !('where' in node)
}

/** Holds for the values that a test does not. Neither holds for null. */
function opposite(test: ValueTest): ValueTest {
  if (test.kind === 'compare') return { ...test, op: OPPOSITES[test.op] }
  return test.kind === 'within'
    ? { ...test, ranges: invertRanges(test.ranges) }
    : { ...test, negated: !test.negated }
}
