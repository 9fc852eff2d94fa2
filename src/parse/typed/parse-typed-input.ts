import { FilterError } from '../../ast/filter-error.js'
import type { QueryPlan } from '../../model/binding-plan.js'
import type { FilterPlan } from '../../model/filter-plan.js'
import { isPlainObject } from '../../model/plain-object.js'
import { isIndex, splitKey } from '../../model/url-key.js'
import { InputLimiter } from '../input/input-limiter.js'
import { ParseContext } from '../input/parse-context.js'
import type { ParamEntry } from '../input/source.js'
import { type InputParam, InputReader } from './input-reader.js'
import { getInputShape } from './input-shape.js'

/**
 * Implements `parseInput`. Every issue of the `FilterError` that it throws has a `path`.
 *
 * @param parse Parses the parameters of the equivalent URL.
 */
export function parseTypedInput<Output>(
  plan: FilterPlan | QueryPlan,
  input: unknown,
  parse: (entries: readonly ParamEntry[]) => Output,
): Output {
  let params: InputParam[] = []
  try {
    params = readInput(plan, input === undefined ? {} : input)
    return parse(params.map(({ key, text }) => [key, text]))
  } catch (error) {
    if (!(error instanceof FilterError)) throw error
    const paths = new Map(params.map(({ key, path }) => [key, path]))
    const issues = error.issues.map((issue) => ({
      ...issue,
      path: issue.path ?? paths.get(issue.param) ?? toIssuePath(issue.param),
    }))
    throw new FilterError(issues, 'cause' in error ? { cause: error.cause } : undefined)
  }
}

function readInput(plan: FilterPlan | QueryPlan, input: unknown): InputParam[] {
  const shape = getInputShape(plan)
  try {
    const limiter = new InputLimiter(new ParseContext(plan.settings))
    if (isPlainObject(input)) for (const name of Object.keys(input)) limiter.countEntry(name, input[name])
    return new InputReader().read(shape, input)
  } catch (cause) {
    if (cause instanceof FilterError) throw cause
    // A getter or a proxy in the input threw.
    throw new FilterError([{ code: 'malformed', param: '', message: 'Expected plain data, such as JSON.' }], {
      cause,
    })
  }
}

/** Converts a parameter name to a Standard Schema path: `or[0][id]` gives `['or', 0, 'id']`. */
export function toIssuePath(param: string): (string | number)[] {
  return splitKey(param)
    .segments.filter((segment) => segment !== '')
    .map((segment) => (isIndex(segment) ? Number(segment) : segment))
}
