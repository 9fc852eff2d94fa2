import { type IssueCode, quoteExcerpt } from '../../ast/filter-error.js'
import { OPERANDS, QUANTIFIERS } from '../../ast/operators.js'
import { findAlias } from '../../model/aliases.js'
import type { FilterPlan } from '../../model/filter-plan.js'
import {
  type FieldTable,
  getDefaultQuantifier,
  type ModelField,
  toRecordMember,
} from '../../model/model-field.js'
import { isIndex, MALFORMED_KEY, splitKey, startsWithPath } from '../../model/url-key.js'
import { booleanType } from '../../scalars/boolean.js'
import { isStorableText } from '../../scalars/string.js'
import { rejectLookalike } from './lookalikes.js'
import { canRepeat, rejectGroups, rejectGroupWord } from './no-groups.js'
import { OPERATORS_BY_NAME, rejectOperator } from './operator-names.js'
import { rejectAliasOperator, resolveAlias } from './resolve-alias.js'
import {
  type GroupStep,
  isListIndex,
  type RejectedKey,
  type ResolvedKey,
  toRelationStep,
} from './resolved-key.js'

const FOREIGN: ResolvedKey = { kind: 'foreign' }

/**
 * Works out what a decoded key means for a model. For example, `or[0][author][name][eq]` is an `eq`
 * condition on `name`, inside the relation `author`, inside the first alternative of an `or`.
 */
export function resolveKey(plan: FilterPlan, key: string): ResolvedKey {
  const bracketed = resolveBracketKey(plan, key)
  // With `unknown: 'reject'` no key is foreign, and a dotted key still means what it does by default.
  const mayBeDotted = plan.settings.unknown === 'reject' ? isUnknown(bracketed) : bracketed.kind === 'foreign'
  const resolved = (mayBeDotted && resolveDottedKey(plan, key)) || bracketed
  if (!plan.allowsGroups && resolved.kind === 'condition') return rejectGroups(plan, resolved) ?? resolved
  if (!isUnknown(resolved) || plan.settings.unknown === 'ignore') return resolved
  return rejectLookalike(plan, key, resolved.kind === 'foreign') ?? resolved
}

function isUnknown(key: ResolvedKey): boolean {
  return key.kind === 'foreign' || (key.kind === 'rejected' && key.code === 'unknown_field')
}

/**
 * Resolves `page.size` as `page[size]`, and `filter.price.lt` as `filter[price][lt]`. qs writes such keys with
 * `allowDots`. Returns `undefined` unless the key is clearly meant for this model.
 */
function resolveDottedKey(plan: FilterPlan, key: string): ResolvedKey | undefined {
  const [, head, rest] = /^([^.[]+)\.([^[]+)/.exec(key) ?? []
  if (!head || !rest) return undefined
  const brackets = key.slice(head.length + rest.length + 1)
  const resolved = resolveBracketKey(plan, `${head}[${rest.replaceAll('.', '][')}]${brackets}`)
  if (resolved.kind === 'control') {
    const member = resolved.member.toLowerCase()
    const isKnown =
      !member ||
      resolved.control === 'inGroup' ||
      (resolved.wellFormed && (plan.paths.has(member) || plan.sorts.get(member)?.isDeclared))
    return isKnown ? resolved : undefined
  }
  // Under the prefix `filter`, `price.lt` is rejected rather than ignored. So is an alias, as in `from.lt`.
  const lacksPrefix =
    plan.prefix !== undefined && plan.fieldTable.byName.has(head.toLowerCase()) && isFilterWord(rest)
  const isAliasWithOperator = findAlias(plan.aliases, [head]) !== undefined && isFilterWord(rest)
  return resolved.kind === 'condition' || lacksPrefix || isAliasWithOperator ? resolved : undefined
}

/** Tries the key as a control (`sort[price]`), a parameter, an alias and a filter (`price[lt]`), in that order. */
function resolveBracketKey(plan: FilterPlan, key: string): ResolvedKey {
  const { segments, wellFormed } = splitKey(key)
  const head = segments[0]?.toLowerCase()
  for (const { control, path } of plan.controls) {
    if (path[0] !== head || !startsWithPath(segments, path)) continue
    const member = segments
      .slice(path.length)
      .filter((segment) => !isListIndex(segment))
      .join('.')
    return {
      kind: 'control',
      control,
      member,
      wellFormed: wellFormed && (!member || control === 'sort' || control === 'inGroup'),
    }
  }
  if (plan.params.properties.some(({ path }) => startsWithPath(segments, path))) return { kind: 'param' }
  const alias = findAlias(plan.aliases, segments)
  if (alias) return resolveAlias(plan, alias, { segments, wellFormed })
  if (!startsWithPath(segments, plan.prefixPath)) return resolveOutsidePrefix(plan, segments, key)

  const parser = new FilterKeyParser(plan, segments.slice(plan.prefixPath.length), key)
  const resolved = parser.parse(plan.fieldTable)
  return wellFormed || resolved.kind === 'foreign' ? resolved : reject('malformed', MALFORMED_KEY)
}

/** Under the prefix `filter`, ignores `tab` but rejects `price[lt]`, a filter whose prefix was forgotten. */
function resolveOutsidePrefix(plan: FilterPlan, segments: string[], key: string): ResolvedKey {
  const { unknown } = plan.settings
  if (unknown === 'ignore') return FOREIGN
  // `other[price][lt]` is not treated as a filter, because `other` may be another model's prefix.
  const isFilter =
    OPERATORS_BY_NAME.has(segments[1]?.toLowerCase() ?? '') ||
    (segments.length > 1 &&
      new FilterKeyParser(plan, [...segments], key).parse(plan.fieldTable).kind === 'condition')
  if (!isFilter && unknown !== 'reject') return FOREIGN
  const name = quoteExcerpt(segments[0] ?? '')
  return reject('unknown_field', `Expected filters within ${plan.prefix}[…], but got ${name}.`)
}

/**
 * A recursive descent parser over the segments of one filter key. `['not', 'author.name', 'eq']` gives the steps
 * `not` and `one author`, the field `name` and the operator `eq`.
 */
class FilterKeyParser {
  readonly #plan: FilterPlan
  readonly #segments: string[]
  readonly #steps: GroupStep[] = []
  readonly #key: string
  #position = 0
  /** The position of the last segment that was split off after a dot. */
  #positionAfterDot = -1
  #depth = 0

  constructor(plan: FilterPlan, segments: string[], key: string) {
    this.#plan = plan
    this.#key = key
    this.#segments = segments
  }

  /** Parses the remaining segments, starting with a field of `fieldTable` or with `and`, `or` or `not`. */
  parse(fieldTable: FieldTable): ResolvedKey {
    if (this.#depth > this.#plan.settings.limits.depth) return { kind: 'tooDeep' }
    if (this.#position === this.#segments.length)
      return rejectIncomplete('Expected a field in brackets, such as [name][eq].')

    if (fieldTable.item) return this.#parseRecordKey(fieldTable.item)

    // Try the whole segment first, because a field's URL name may contain a dot.
    const field = fieldTable.byName.get(this.#peekSegment()) ?? fieldTable.byName.get(this.#peekUpToDot())
    if (field) return this.#parseField(field)

    const word = this.#plan.groupWords.get(this.#peekUpToDot())
    if (!word) return this.#resolveUnknown(fieldTable)
    this.#position++
    if (word === 'not') return this.#descend(fieldTable, { id: word, kind: word, field: '' })

    const index = this.#peekUpToDot()
    if (!isIndex(index)) {
      const name = this.#plan.names[word]
      if (!this.#plan.allowsGroups) return rejectGroupWord(name)
      return rejectIncomplete(
        `Expected an index after "${name}", such as ${name}[0][name]=…&${name}[1][name]=….`,
      )
    }
    this.#position++
    // `or[1]` gives two steps: the `or`, and an `and` that gathers the conditions with the index 1.
    if (word === 'or') this.#steps.push({ id: word, kind: word, field: '' })
    return this.#descend(fieldTable, { id: index.replace(/^0+/, ''), kind: 'and', field: '' })
  }

  #parseField(field: ModelField): ResolvedKey {
    this.#position++
    const { node, children } = field
    if (!children) return this.#parseCondition(field)
    if (node.kind !== 'json') return this.#parseRelation(field, children)
    return this.#descend(children, toRelationStep('one', node.key))
  }

  /** Parses the key of a JSON record. `specs[Size.EU]` gives `Size.EU` as it is written, and `specs.a.b` gives `a`. */
  #parseRecordKey(item: ModelField): ResolvedKey {
    const isDotted = this.#position === this.#positionAfterDot
    if (isDotted) this.#peekUpToDot()
    // The segments are trimmed, so split the key again. Count from its end, as earlier dots have added segments.
    const recordKey = isDotted
      ? this.#segments[this.#position]
      : splitKey(this.#key, false).segments.at(this.#position - this.#segments.length)
    if (!recordKey) return rejectIncomplete('Expected a key in brackets, such as [color].')
    if (isStorableText(recordKey)) return this.#parseField(toRecordMember(item, recordKey))
    return reject('invalid_value', 'Expected a key in UTF-8, with no NUL character.')
  }

  #descend(fieldTable: FieldTable, step: GroupStep): ResolvedKey {
    this.#steps.push(step)
    this.#depth++
    return this.parse(fieldTable)
  }

  /** After `reviews`, `[stars]` gives the step `some`, and `[not][every][stars]` gives `not` and `every`. */
  #parseRelation(field: ModelField, fieldTable: FieldTable): ResolvedKey {
    const { kind, key } = field.node
    // Try the whole segment before it is split, because a field's URL name may contain a dot.
    if (fieldTable.byName.has(this.#peekSegment()))
      return this.#descend(fieldTable, toRelationStep(getDefaultQuantifier(field.node), key))
    const negated = this.#isNegation()
    const word = (negated ? this.#segments[this.#position + 1]?.toLowerCase() : this.#peekUpToDot()) ?? ''
    // In `reviews[isEmpty]`, the operator applies to the relation itself and not to one of its fields.
    const targetsRelation = word === '' || (OPERATORS_BY_NAME.has(word) && !fieldTable.byName.has(word))
    if (targetsRelation) return this.#parseCondition(field)

    const quantifier = kind === 'many' ? QUANTIFIERS.find((name) => name === word) : undefined
    if (quantifier) this.#position += negated ? 2 : 1
    if (quantifier && negated) this.#steps.push({ id: `not ${quantifier} ${key}`, kind: 'not', field: '' })
    const step = kind === 'one' ? 'one' : (quantifier ?? 'some')
    return this.#descend(fieldTable, toRelationStep(step, key))
  }

  /** Parses what follows a field. `[not][in][0]` gives a negated `in` with the index 0, and nothing gives `eq`. */
  #parseCondition(field: ModelField): ResolvedKey {
    const negated = this.#isNegation()
    if (negated) this.#position++
    const name = this.#peekUpToDot()
    const explicit = !isListIndex(name)
    const defaultOp = field.node.kind === 'array' ? 'has' : 'eq'
    const op = explicit ? OPERATORS_BY_NAME.get(name) : defaultOp
    const allowed = op !== undefined && field.operators.includes(op)
    // `eq` and `ne` pass even if the field lacks them, because with a null value they mean `[null]`.
    if (!op || !(allowed || op === 'eq' || op === 'ne'))
      return rejectOperator(field, explicit ? this.#segments[this.#position] : undefined)
    const rest = this.#segments.slice(this.#position + (explicit ? 1 : 0))
    if (!rest.every(isListIndex))
      return reject('malformed', `Expected nothing but a list index after [${op}].`)
    // A virtual filter that takes a list gets all its values at once, so `eq` and `ne` become `in` and `nin`.
    const takesList = field.virtual?.takesList === true && allowed
    const listOp = op === 'eq' || op === 'in' ? 'in' : 'nin'
    const effectiveOp = takesList ? listOp : op
    const operand = OPERANDS[effectiveOp]
    const type = operand === 'flag' ? booleanType : field.type
    // Only the first index counts: a query parser turns a repeated `a[]` into `a[][0]` and `a[][1]`.
    const index = rest.at(0)
    return {
      kind: 'condition',
      steps: this.#steps,
      field,
      op: effectiveOp,
      operand,
      type,
      allowed,
      explicit,
      skipsBlank: effectiveOp !== op,
      negated,
      index,
      canRepeat: canRepeat(this.#plan, field),
      alias: undefined,
    }
  }

  /** By default `tab` is left to other code, but `prise[lt]` looks like a filter and is rejected. */
  #resolveUnknown(fieldTable: FieldTable): ResolvedKey {
    const { settings, prefix, names, controls, params, aliases, allowsGroups } = this.#plan
    if (settings.unknown === 'ignore') return FOREIGN
    const name = this.#segments[this.#position] ?? ''
    const looksLikeFilter =
      prefix !== undefined || this.#steps.length > 0 || this.#segments.slice(1).some(isFilterWord)
    if (!looksLikeFilter && settings.unknown !== 'reject') return FOREIGN
    // `from.lt` has been split at its dot by now.
    const alias = looksLikeFilter && !prefix && this.#steps.length === 0 && findAlias(aliases, [name])
    if (alias) return rejectAliasOperator(alias.name, this.#segments[1] ?? '')
    const listKnownNames = () => [
      ...fieldTable.fields.map((field) => field.name),
      ...(this.#steps.at(-1)?.kind === 'some' ? [...(allowsGroups ? QUANTIFIERS : ['some']), 'isEmpty'] : []),
      ...(allowsGroups ? [names.and, names.or, names.not] : []),
      ...(looksLikeFilter ? [] : controls.map(({ control }) => names[control])),
      ...(looksLikeFilter ? [] : [...params.properties, ...aliases].map((known) => known.name)),
    ]
    const message = `Expected a known field, but got ${quoteExcerpt(name)}.`
    return { kind: 'rejected', code: 'unknown_field', message, misspelled: [name, listKnownNames] }
  }

  #isNegation(): boolean {
    return this.#plan.groupWords.get(this.#peekUpToDot()) === 'not'
  }

  /** The current segment in lower case, including any dots. */
  #peekSegment(): string {
    return this.#segments[this.#position]?.toLowerCase() ?? ''
  }

  /** `Author.name` gives `author`. The segment is split in place, so that `name` becomes the next one. */
  #peekUpToDot(): string {
    const segment = this.#segments.at(this.#position)
    if (segment === undefined) return ''
    const dot = segment.indexOf('.')
    if (dot > 0) {
      this.#segments.splice(this.#position, 1, segment.slice(0, dot), segment.slice(dot + 1))
      this.#positionAfterDot = this.#position + 1
    }
    return this.#peekSegment()
  }
}

function reject(code: IssueCode, message: string): RejectedKey {
  return { kind: 'rejected', code, message }
}

/** Rejects a key that ends too early, such as `or[0]`, unless its value is blank. */
function rejectIncomplete(message: string): RejectedKey {
  return { kind: 'rejected', code: 'malformed', message, allowsBlank: true }
}

/** Whether a segment ends in an operator or a quantifier, as `lt` and `reviews.some` do. */
function isFilterWord(segment: string): boolean {
  const word = segment.slice(segment.lastIndexOf('.') + 1).toLowerCase()
  return OPERATORS_BY_NAME.has(word) || QUANTIFIERS.some((quantifier) => quantifier === word)
}
