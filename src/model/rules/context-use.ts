// Decides whether a rule function needs a context.
//
// The number of parameters usually tells. But `(_, { params }) => …` declares a context only to reach the
// next argument, so such a function's source is searched for a use of the parameter. Calling it would not be
// enough, because `role === 'guest'` cannot be observed, and would silently be false.

import type { RuleFunction } from '../compiled-rules.js'

export class MissingContextError extends TypeError {
  constructor() {
    super(
      "The model's rules need a context, but it is undefined. Parse with model.with({ context }), and pass null for an anonymous user.",
    )
  }
}

function throwMissingContext(): never {
  throw new MissingContextError()
}

/** Replaces a missing context, in case a rule uses it in a way that its source did not show. */
const MISSING_CONTEXT = new Proxy(() => {}, {
  apply: throwMissingContext,
  get: throwMissingContext,
  getOwnPropertyDescriptor: throwMissingContext,
  getPrototypeOf: throwMissingContext,
  has: throwMissingContext,
  ownKeys: throwMissingContext,
})

/** @param position The index of the context among the function's parameters. */
export function toRuleFunction(definition: unknown, position: 0 | 1): RuleFunction {
  const rule = definition as (...args: unknown[]) => unknown
  const takesParams = rule.length > position + 1
  const fallback = takesParams ? MISSING_CONTEXT : undefined
  return {
    needsContext: takesParams ? usesParameter(String(rule), position) : rule.length > position,
    call:
      position === 0
        ? (_, context = fallback, extras) => rule(context, extras)
        : (value, context = fallback, extras) => rule(value, context, extras),
  }
}

const STRINGS_AND_COMMENTS =
  /(`(?:[^`\\]|\\.)*`)|'(?:[^'\\\n]|\\.)*'|"(?:[^"\\\n]|\\.)*"|\/\/[^\n]*|\/\*.*?\*\//gs
/** The first two parameters. Each is a name or a destructuring pattern. */
const PARAMETERS = /^[^(]*\(\s*(\{.*?\}|\[.*?\]|[^\s,()]+)\s*,\s*([^\s,()]+)/s
/** A name that is not a property, as in `a.name`, or a key, as in `{ name: 1 }`. */
const VARIABLE = /(?<![\p{IDC}$]|[^.]\.)(?!(?<=[{,]\s*)[\p{IDC}$]+\s*:)[\p{IDC}$]+/gu
const PARAMETER_LIST = /[\w$]+\s*=>|\([^()]*\)\s*=>|function\s*\([^()]*\)/g

/** Whether a function's source refers to the parameter at `position`, or destructures it. */
function usesParameter(source: string, position: number): boolean {
  // Template literals are kept, because they can contain code.
  const code = source.replace(STRINGS_AND_COMMENTS, '$1')
  const [head = '', ...parameters] = PARAMETERS.exec(code) ?? []
  const name = parameters[position]
  // A bound function has no source, so it has no names.
  if (name === undefined || name === '_') return false
  if (/^[{[]/.test(name)) return true

  const body = code.slice(head.length)
  const mentionsName = (text: string) => text.match(VARIABLE)?.includes(name) === true
  // A minifier reuses the name of an unused parameter in nested functions, as in `ids.map(e => e)`.
  const shadow = Array.from(body.matchAll(PARAMETER_LIST)).find(([list]) => mentionsName(list))
  return mentionsName(body.slice(0, shadow?.index))
}
