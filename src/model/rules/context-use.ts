// Decides whether a rule function needs a context, so that parsing without one throws. Otherwise a rule
// such as `(role) => (role === 'guest' ? { isPublic: true } : {})` would get `undefined` and allow every row.
//
// A function may use its context unless its source proves that it cannot:
//
//   () => …                        cannot: it has no parameter for the context
//   (_, { params }) => …           cannot, if `_` appears nowhere else
//   (user) => …                    needs it: the context is its last parameter
//   (user, { params }) => …        needs it, if `user` is mentioned again
//   (...args) => rule(...args)     may use it, like a bound function, a mock and every other form
//
// A trial call cannot replace the source, because a proxy cannot detect a comparison such as `role === 'guest'`.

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
  const source = Function.prototype.toString.call(rule)
  const takesExtras = rule.length > contextIndex + 1
  const needsContext = takesExtras ? usesParameter(source, contextIndex) : rule.length > contextIndex
  const parameter = findParameter(source, contextIndex)
  const mayUseContext = needsContext || !isProvenUnused(parameter, source)
  const call: RuleFunction['call'] = contextIndex === 0 ? (_, context, extras) => rule(context, extras) : rule

  return {
    needsContext,
    mayUseContext,
    call(value, context, extras) {
      if (context !== undefined || !mayUseContext || parameter?.hasDefault)
        return call(value, context, extras)
      const result = call(value, MISSING_CONTEXT, extras)
      // A wrapper can hide `(user) => (user ? {} : { isPublic: true })`, which takes the proxy for a user. So
      // the call above only checks that nothing is read.
      return takesExtras ? result : call(value, undefined, extras)
    },
  }
}

interface Parameter {
  /** A name or a destructuring pattern. It is empty if the function declares too few parameters. */
  readonly binding: string
  readonly hasDefault: boolean
}

/** Matches a name, or a destructuring pattern that has no strings, comments, calls or nested patterns. */
const BINDING = String.raw`[\w$]+|\{[\w$\s,:.=]*\}|\[[\w$\s,:.=]*\]`

/** Reads the parameter at `index`. Returns `undefined` for a rest parameter, or any syntax that is not plain. */
function findParameter(source: string, index: number): Parameter | undefined {
  const earlier = String.raw`(?:\s*(?:${BINDING}|)\s*(?:,|(?=\)))){${index}}`
  const signature = new RegExp(String.raw`^[\w$\s]*\(${earlier}\s*(${BINDING}|)\s*([,=)])`)
  const [, binding, next] = signature.exec(source.replace(/^([\w$]+)\s*=>/, '($1) =>')) ?? []
  return binding === undefined ? undefined : { binding, hasDefault: next === '=' }
}

/** Matches the ways to read an argument without naming it. A bound function or a proxy shows as native code. */
const HIDDEN_USE = /\b(?:arguments|eval)\b|\[native code\]/

/** Strings and comments are searched too, since finding a use that is not there is the safe mistake. */
function isProvenUnused(parameter: Parameter | undefined, source: string): boolean {
  if (!parameter || HIDDEN_USE.test(source)) return false
  const { binding } = parameter
  return binding === '' || source.match(VARIABLE)?.filter((name) => name === binding).length === 1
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

/** Whether a function's source clearly refers to the parameter at `index`, or destructures it. It can miss a use. */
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
