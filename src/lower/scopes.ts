import { type FieldNodes, getRelation } from '../ast/field-node.js'
import { type ConditionNode, type FilterNode, isFullTextNode, not } from '../ast/filter-node.js'
import type { Scopes } from '../ast/resolved-request.js'
import { getScope, matchesAbsentRow } from './lower.js'

/** Rewrites a filter so that it treats related rows outside their scope as if they did not exist. */
export function applyScopes(node: FilterNode, fields: FieldNodes, scopes: Scopes): FilterNode {
  return rewrite(node, fields, scopes, undefined)
}

/**
 * Like `applyScopes`, for a rule that restricts access. A condition on a to-one's fields must also
 * hold for the real related row. Otherwise a scope that hides deleted clients would make
 * `client.deletedAt is null` true for them, and so cancel the rule.
 */
export function applyScopesToRule(node: FilterNode, fields: FieldNodes, scopes: Scopes): FilterNode {
  return rewrite(node, fields, scopes, true)
}

/**
 * `admitsWhen` is undefined for a client's filter. For a rule, it is the result of this node that grants
 * access to a row: true normally, and false under a negation.
 */
function rewrite(
  node: FilterNode,
  fields: FieldNodes,
  scopes: Scopes,
  admitsWhen: boolean | undefined,
): FilterNode {
  // A full-text search reads no related rows.
  if (isFullTextNode(node)) return node
  const negated = admitsWhen === undefined ? undefined : !admitsWhen
  if (node.kind === 'not') return not(rewrite(node.node, fields, scopes, negated))
  if ('nodes' in node)
    return { kind: node.kind, nodes: node.nodes.map((child) => rewrite(child, fields, scopes, admitsWhen)) }

  const scope = getScope(scopes, node.field)
  if (!scope) return node
  const { rule, nested: nestedScopes } = scope
  if (node.kind === 'condition') return rule ? rewritePresenceTest(node, rule) : node

  const relatedFields = getRelation(fields, node.field).fields
  const inner = rewrite(node.node, relatedFields, nestedScopes, node.kind === 'none' ? negated : admitsWhen)
  // A row outside the scope gives the same result as a missing row. The exception is a to-one relation in a
  // rule, where that result would grant access: the real row is tested instead.
  const matchesOutOfScope =
    node.kind === 'every' || (node.kind === 'one' && matchesAbsentRow(inner, relatedFields))
  if (!rule || (node.kind === 'one' && matchesOutOfScope === admitsWhen)) return { ...node, node: inner }
  return {
    ...node,
    node: matchesOutOfScope
      ? { kind: 'or', nodes: [not(rule), inner] }
      : { kind: 'and', nodes: [rule, inner] },
  }
}

/** Makes `notes[isEmpty]` and `client[null]` test whether a related row exists within the scope. */
function rewritePresenceTest(node: ConditionNode, rule: FilterNode): FilterNode {
  const { field } = node
  const isMissing: FilterNode =
    node.op === 'isEmpty'
      ? { kind: 'none', field, node: rule }
      : {
          kind: 'or',
          nodes: [
            { ...node, op: 'null', value: true },
            { kind: 'one', field, node: not(rule) },
          ],
        }
  return node.value ? isMissing : not(isMissing)
}
