// Decides whether a rule function needs a context, so that parsing without one throws. Otherwise a rule
// such as `(role) => (role === 'guest' ? { isPublic: true } : {})` would get `undefined` and allow every row.
//
// - `() => …` declares no context, so it needs none.
// - `(user) => …` declares one as its last parameter, so it needs one.
// - `(user, { params }) => …` may declare `user` only to reach `params`. It needs a context if `user` is
//   mentioned again in the function's source. A trial call with a proxy would not be enough, because a proxy
//   cannot detect a comparison such as `user === 'guest'`.
//
// The source is searched with regular expressions, which can miss a use. So a function of the last kind is
// also given a context that throws when it is read, in place of `undefined`.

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

/** Passed in place of a missing context. It throws if the rule reads a property of it, or calls it. */
const MISSING_CONTEXT = new Proxy(() => {}, {
  apply: throwMissingContext,
  get: throwMissingContext,
  getOwnPropertyDescriptor: throwMissingContext,
  getPrototypeOf: throwMissingContext,
  has: throwMissingContext,
  ownKeys: throwMissingContext,
})

/**
 * Wraps the application's function, so that every kind of rule is called with the same arguments.
 *
 * @param contextIndex 0 for `(context, extras)`, or 1 for a virtual filter's `(value, context, extras)`.
 */
export function toRuleFunction(definition: unknown, contextIndex: 0 | 1): RuleFunction {
  const rule = definition as (...args: unknown[]) => unknown
  const takesExtras = rule.length > contextIndex + 1
  const fallback = takesExtras ? MISSING_CONTEXT : undefined
  return {
    needsContext: takesExtras ? usesParameter(String(rule), contextIndex) : rule.length > contextIndex,
    call:
      contextIndex === 0
        ? (_, context = fallback, extras) => rule(context, extras)
        : (value, context = fallback, extras) => rule(value, context, extras),
  }
}

/** Matches a string or a comment. Only a template literal is captured. */
const STRINGS_AND_COMMENTS =
  /(`(?:[^`\\]|\\.)*`)|'(?:[^'\\\n]|\\.)*'|"(?:[^"\\\n]|\\.)*"|\/\/[^\n]*|\/\*.*?\*\//gs
/** Captures the first two parameters. The first can be a destructuring pattern, such as `{ id }`. */
const PARAMETERS = /^[^(]*\(\s*(\{.*?\}|\[.*?\]|[^\s,()]+)\s*,\s*([^\s,()]+)/s
/** Matches an identifier, unless it is a property (`a.name`) or an object key (`{ name: 1 }`). */
const VARIABLE = /(?<![\p{IDC}$]|[^.]\.)(?!(?<=[{,]\s*)[\p{IDC}$]+\s*:)[\p{IDC}$]+/gu
/** Matches the start of a nested function: `a =>`, `(a, b) =>` or `function (a, b)`. */
const PARAMETER_LIST = /[\w$]+\s*=>|\([^()]*\)\s*=>|function\s*\([^()]*\)/g

/** Whether a function's source refers to the parameter at `index`, or destructures it. */
function usesParameter(source: string, index: number): boolean {
  // Remove strings and comments. Template literals are kept, because they can contain code.
  const code = source.replace(STRINGS_AND_COMMENTS, '$1')
  const [signature = '', ...parameters] = PARAMETERS.exec(code) ?? []
  const name = parameters[index]
  // A function made by `bind` hides its source, so no name is found. `_` marks a parameter as unused.
  if (name === undefined || name === '_') return false
  if (/^[{[]/.test(name)) return true

  const body = code.slice(signature.length)
  const mentionsName = (text: string) => text.match(VARIABLE)?.includes(name) === true
  // A minifier reuses the name of an unused parameter in nested functions, as in `ids.map(e => e)`.
  // That is a different variable, so search only up to the first function that declares the name again.
  const redeclaration = Array.from(body.matchAll(PARAMETER_LIST)).find(([list]) => mentionsName(list))
  return mentionsName(body.slice(0, redeclaration?.index))
}
