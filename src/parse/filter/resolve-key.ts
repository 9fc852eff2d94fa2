import { quoteExcerpt } from '../../ast/filter-error.js'
import { OPERANDS, QUANTIFIERS } from '../../ast/operators.js'
import type { FilterPlan } from '../../model/filter-plan.js'
import { type FieldTable, type ModelField, toRecordMember } from '../../model/model-field.js'
import { isIndex, MALFORMED_KEY, splitKey, startsWithPath } from '../../model/url-key.js'
import { booleanType } from '../../scalars/boolean.js'
import { isStorableText } from '../../scalars/string.js'
import { rejectLookalike } from './lookalikes.js'
import { OPERATORS_BY_NAME, rejectOperator } from './operator-names.js'
import type { GroupStep, RejectedKey, ResolvedKey } from './resolved-key.js'

const FOREIGN: ResolvedKey = { kind: 'foreign' }

/** The grammar of keys. */
export function resolveKey(plan: FilterPlan, key: string): ResolvedKey {
  const plain = walk(plan, key)
  const route = (plain.kind === 'foreign' && walkDots(plan, key)) || plain
  const isUnknown = route.kind === 'foreign' || (route.kind === 'refused' && route.code === 'unknown_field')
  if (!isUnknown || plan.settings.unknown === 'ignore') return route
  return rejectLookalike(plan, key, route.kind === 'foreign') ?? route
}

/** Reads `page.size`, `sort.price` and `filter.price.lt`, as qs writes them with `allowDots`, where they can be no one else's. */
function walkDots(plan: FilterPlan, key: string): ResolvedKey | undefined {
  const [, head, rest] = /^([^.[]+)\.([^[]+)/.exec(key) ?? []
  if (!head || !rest) return undefined
  const route = walk(
    plan,
    `${head}[${rest.replaceAll('.', '][')}]${key.slice(head.length + rest.length + 1)}`,
  )
  if (route.kind === 'control')
    return !route.member || (route.wellFormed && plan.paths.has(route.member.toLowerCase()))
      ? route
      : undefined
  // Outside a prefix, a field with an operator is refused.
  const isOutside =
    plan.prefix !== undefined && plan.fieldTable.byName.has(head.toLowerCase()) && isFilterWord(rest)
  return route.kind === 'condition' || isOutside ? route : undefined
}

function walk(plan: FilterPlan, key: string): ResolvedKey {
  const { segments, wellFormed } = splitKey(key)
  for (const { control, path } of plan.controls) {
    if (!startsWithPath(segments, path)) continue
    const member = segments
      .slice(path.length)
      .filter((segment) => !isItem(segment))
      .join('.')
    return { kind: 'control', control, member, wellFormed: wellFormed && (!member || control === 'sort') }
  }
  if (plan.params.properties.some(({ path }) => startsWithPath(segments, path))) return { kind: 'param' }
  if (!startsWithPath(segments, plan.prefixPath)) return outsidePrefix(plan, segments, key)

  const route = new KeyWalk(plan, segments.slice(plan.prefixPath.length), key).within(plan.fieldTable)
  return wellFormed || route.kind === 'foreign'
    ? route
    : { kind: 'refused', code: 'malformed', message: MALFORMED_KEY }
}

function outsidePrefix(plan: FilterPlan, segments: string[], key: string): ResolvedKey {
  const { unknown } = plan.settings
  if (unknown === 'ignore') return FOREIGN
  // A deeper operator under an unknown name may stand within another model's prefix.
  const isFilter =
    OPERATORS_BY_NAME.has(segments[1]?.toLowerCase() ?? '') ||
    (segments.length > 1 &&
      new KeyWalk(plan, [...segments], key).within(plan.fieldTable).kind === 'condition')
  if (!isFilter && unknown !== 'reject') return FOREIGN
  const message = `Expected filters within ${plan.prefix}[…], but got ${quoteExcerpt(segments[0] ?? '')}.`
  return { kind: 'refused', code: 'unknown_field', message }
}

class KeyWalk {
  readonly #plan: FilterPlan
  readonly #segments: string[]
  readonly #steps: GroupStep[] = []
  readonly #key: string
  #at = 0
  /** The place of the last name that followed a dot. */
  #afterDot = -1
  #depth = 0

  constructor(plan: FilterPlan, segments: string[], key: string) {
    this.#plan = plan
    this.#key = key
    this.#segments = segments
  }

  within(scope: FieldTable): ResolvedKey {
    if (this.#depth > this.#plan.settings.limits.depth) return { kind: 'tooDeep' }
    if (this.#at === this.#segments.length)
      return incomplete('Expected a field in brackets, such as [name][eq].')

    if (scope.item) return this.#member(scope.item)

    // A field's own name may have a dot in it.
    const field = scope.byName.get(this.#whole()) ?? scope.byName.get(this.#peek())
    if (field) return this.#field(field)

    const word = this.#plan.groupWords.get(this.#peek())
    if (!word) return this.#unknown(scope)
    this.#at++
    if (word === 'not') return this.#enter(scope, { id: word, kind: word, field: '' })

    const index = this.#peek()
    if (!isIndex(index)) {
      const name = this.#plan.names[word]
      return incomplete(`Expected an index after "${name}", such as ${name}[0][name]=…&${name}[1][name]=….`)
    }
    this.#at++
    if (word === 'or') this.#steps.push({ id: word, kind: word, field: '' })
    return this.#enter(scope, { id: index.replace(/^0+/, ''), kind: 'and', field: '' })
  }

  #field(field: ModelField): ResolvedKey {
    this.#at++
    const { node, children: scope } = field
    if (!scope) return this.#condition(field)
    if (node.kind !== 'json') return this.#relation(field, scope)
    return this.#enter(scope, { id: `one ${node.key}`, kind: 'one', field: node.key })
  }

  /** In brackets of its own, a record's key is all that they hold: its case, its spaces and its dots. */
  #member(item: ModelField): ResolvedKey {
    const isDotted = this.#at === this.#afterDot
    if (isDotted) this.#peek()
    const sent = isDotted
      ? this.#segments[this.#at]
      : splitKey(this.#key, false).segments.at(this.#at - this.#segments.length)
    if (!sent) return incomplete('Expected a key in brackets, such as [color].')
    if (isStorableText(sent)) return this.#field(toRecordMember(item, sent))
    return {
      kind: 'refused',
      code: 'invalid_value',
      message: 'Expected a key in UTF-8, with no NUL character.',
    }
  }

  #enter(scope: FieldTable, step: GroupStep): ResolvedKey {
    this.#steps.push(step)
    this.#depth++
    return this.within(scope)
  }

  #relation(field: ModelField, scope: FieldTable): ResolvedKey {
    const { kind, key } = field.node
    const negated = this.#isNot()
    const word = (negated ? this.#segments[this.#at + 1]?.toLowerCase() : this.#peek()) ?? ''
    const isOwn = word === '' || (OPERATORS_BY_NAME.has(word) && !scope.byName.has(word))
    if (isOwn) return this.#condition(field)

    const quantifier = kind === 'many' ? QUANTIFIERS.find((name) => name === word) : undefined
    if (quantifier) this.#at += negated ? 2 : 1
    if (quantifier && negated) this.#steps.push({ id: `not ${quantifier} ${key}`, kind: 'not', field: '' })
    const step = kind === 'one' ? 'one' : (quantifier ?? 'some')
    return this.#enter(scope, { id: `${step} ${key}`, kind: step, field: key })
  }

  #condition(field: ModelField): ResolvedKey {
    const negated = this.#isNot()
    if (negated) this.#at++
    const explicit = !isItem(this.#peek())
    const op = explicit ? OPERATORS_BY_NAME.get(this.#peek()) : field.node.kind === 'array' ? 'has' : 'eq'
    const allowed = op !== undefined && field.operators.includes(op)
    if (!op || !(allowed || op === 'eq' || op === 'ne')) {
      return rejectOperator(field, explicit ? this.#segments[this.#at] : undefined)
    }
    const rest = this.#segments.slice(this.#at + (explicit ? 1 : 0))
    if (!rest.every(isItem)) {
      return {
        kind: 'refused',
        code: 'malformed',
        message: `Expected nothing but a list index after [${op}].`,
      }
    }
    // A virtual filter's list is one value, however it is sent.
    const isList = field.virtual?.takesList === true && allowed
    const meant = isList ? (op === 'eq' || op === 'in' ? 'in' : 'nin') : op
    const operand = OPERANDS[meant]
    const type = operand === 'flag' ? booleanType : field.type
    // A query parser makes an array of a repeated `a[]`, which adds a second index.
    const [index] = rest
    return {
      kind: 'condition',
      steps: this.#steps,
      field,
      op: meant,
      operand,
      type,
      allowed,
      explicit,
      skipsBlank: meant !== op,
      negated,
      index,
    }
  }

  #unknown(scope: FieldTable): ResolvedKey {
    const { settings, prefix, names, controls, params } = this.#plan
    if (settings.unknown === 'ignore') return FOREIGN
    const name = this.#segments[this.#at] ?? ''
    const isOurs =
      prefix !== undefined || this.#steps.length > 0 || this.#segments.slice(1).some(isFilterWord)
    if (!isOurs && settings.unknown !== 'reject') return FOREIGN
    const known = () => [
      ...scope.fields.map((field) => field.name),
      ...(this.#steps.at(-1)?.kind === 'some' ? [...QUANTIFIERS, 'isEmpty'] : []),
      ...(isOurs
        ? [names.and, names.or, names.not]
        : [
            names.and,
            names.or,
            names.not,
            ...controls.map(({ control }) => names[control]),
            ...params.properties.map((p) => p.name),
          ]),
    ]
    const message = `Expected a known field, but got ${quoteExcerpt(name)}.`
    return { kind: 'refused', code: 'unknown_field', message, misspelt: [name, known] }
  }

  #isNot(): boolean {
    return this.#plan.groupWords.get(this.#peek()) === 'not'
  }

  #whole(): string {
    return this.#segments[this.#at]?.toLowerCase() ?? ''
  }

  /** The next name in lower case, with `a.b` taken as `a[b]`. */
  #peek(): string {
    const segment = this.#segments[this.#at] ?? ''
    const dot = segment.indexOf('.')
    if (dot > 0) {
      this.#segments.splice(this.#at, 1, segment.slice(0, dot), segment.slice(dot + 1))
      this.#afterDot = this.#at + 1
    }
    return this.#whole()
  }
}

function incomplete(message: string): RejectedKey {
  return { kind: 'refused', code: 'malformed', message, unlessBlank: true }
}

function isItem(segment: string): boolean {
  return segment === '' || isIndex(segment)
}

function isFilterWord(segment: string): boolean {
  const word = segment.slice(segment.lastIndexOf('.') + 1).toLowerCase()
  return OPERATORS_BY_NAME.has(word) || QUANTIFIERS.some((quantifier) => quantifier === word)
}
