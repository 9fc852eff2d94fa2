// Checks the types of a model's options, for callers that TypeScript does not check. Anything finer, such as
// whether a key exists or a number is in range, is checked where the option is compiled.

interface OptionType {
  /** Completes "The option must be". */
  readonly expected: string
  readonly matches: (value: unknown) => boolean
  /** Whether a value that does not match can work all the same. By default, a falsy one can. */
  readonly mayWork?: (value: unknown) => boolean
  /** The types of an object's members. `*` stands for any name. */
  readonly members?: Readonly<Record<string, OptionType>>
}

const STRING: OptionType = { expected: 'a string', matches: (value) => typeof value === 'string' }
const NUMBER: OptionType = { expected: 'a number', matches: (value) => typeof value === 'number' }
const FUNCTION: OptionType = { expected: 'a function', matches: (value) => typeof value === 'function' }
const STRINGS: OptionType = {
  expected: 'an array of strings',
  matches: (value) => Array.isArray(value) && Array.from(value).every(STRING.matches),
}

function oneOf(...choices: readonly unknown[]): OptionType {
  const texts = choices.map((choice) => (typeof choice === 'string' ? `'${choice}'` : choice))
  return { expected: texts.join(' or '), matches: (value) => choices.includes(value), mayWork: () => false }
}

function object(members: Readonly<Record<string, OptionType>> = {}): OptionType {
  return {
    expected: 'an object',
    matches: (value) => /Object]|Module]/.test(Object.prototype.toString.call(value)),
    mayWork: (value) => !value || (Array.isArray(value) && value.length === 0),
    members,
  }
}

const PARSE_OPTIONS = {
  timeZone: STRING,
  dateFormat: STRING,
  now: FUNCTION,
  unknown: oneOf('reject', 'ignore'),
  // A limit from an environment variable is text.
  limits: object({
    '*': { ...NUMBER, mayWork: (value) => !value || /^(string|bigint)$/.test(typeof value) },
  }),
}

export const QUERY_OPTIONS = object({
  ...PARSE_OPTIONS,
  create: { ...FUNCTION, mayWork: (value) => value === null },
})

export const FILTER_OPTIONS = object({
  ...PARSE_OPTIONS,
  fields: object(),
  params: object(),
  key: { expected: 'a string or an array of strings', matches: (value) => STRINGS.matches([value].flat()) },
  aliases: object({ '*': STRING }),
  groups: oneOf(true, false),
  sortable: { ...STRINGS, mayWork: (value) => Symbol.iterator in Object(value) },
  sorts: object(),
  defaultSort: STRING,
  nulls: oneOf('first', 'last', 'least'),
  ties: oneOf('follow'),
  searchable: STRINGS,
  search: object({ mode: oneOf('phrase', 'fullText'), accents: oneOf('ignore') }),
  paging: oneOf('uncounted', 'cursor'),
  pageSize: object({ default: NUMBER, max: NUMBER }),
  facets: object(),
  select: object({ lists: object({ '*': object({ sort: STRING, limit: NUMBER }) }) }),
  prefix: STRING,
  names: object({ '*': STRING }),
})

/**
 * Returns the result of `compile`, or throws a `TypeError` that names an option of the wrong type. A value that may
 * work, such as a `Set` of keys or the `false` of `isAdmin && {…}`, is reported only if `compile` fails.
 */
export function checkOptions<Result>(type: OptionType, options: unknown, compile: () => Result): Result {
  const mismatches = listMismatches(type, options, '')
  const certain = mismatches.find(({ mayWork }) => !mayWork)
  if (certain) throw new TypeError(certain.message)
  try {
    return compile()
  } catch (cause) {
    if (mismatches.length === 0) throw cause
    throw new TypeError(mismatches.map(({ message }) => message).join(' '), { cause })
  }
}

function listMismatches(
  type: OptionType,
  value: unknown,
  path: string,
): { message: string; mayWork: boolean }[] {
  if (!type.matches(value)) {
    const message = `${path ? `The option "${path}"` : 'The options'} must be ${type.expected}.`
    return [{ message, mayWork: type.mayWork?.(value) ?? !value }]
  }
  const { members } = type
  if (!members) return []
  return Object.entries(value as object).flatMap(([name, member]) => {
    const memberType = members[Object.hasOwn(members, name) ? name : '*']
    return memberType && member !== undefined
      ? listMismatches(memberType, member, path ? `${path}.${name}` : name)
      : []
  })
}
