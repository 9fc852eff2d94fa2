import { defineFilter, f } from 'lhs-brackets'
import { bind } from 'lhs-brackets/express'
import { tabulator } from 'lhs-brackets/grids'
import { paginate } from 'lhs-brackets/memory'
import { describe, expect, test, vi } from 'vitest'

const rows = [1, 2].map((id) => ({ id, notes: [{ id }] }))
const plain = defineFilter({
  fields: { id: f.int(), notes: f.many({ id: f.int() }) },
  params: { only: f.int().default(1) },
})
const getIds = (model, url) => paginate(rows, model.parse(url)).data.map(({ id }) => id)

const byRole = (role) => (role === 'guest' ? { id: 1 } : {})

/** Functions are given as text, so that no formatter or compiler changes them. */
const compile = (source, rule) => new Function('rule', 'vi', `return ${source}`)(rule, vi)

/** Each passes its arguments to `rule` without naming the context. */
const WRAPPERS = [
  '(...args) => rule(...args)',
  'function () { return rule.apply(this, arguments) }',
  'function () { for (var a = [], i = 0; i < arguments.length; i++) a[i] = arguments[i]; return rule(...a) }',
  '(/* none */ ...args) => rule(...args)',
  '((...args) => rule(...args)).bind(null)',
  'new Proxy(() => {}, { apply: (_, self, args) => rule(...args) })',
  'Object.assign((...args) => rule(...args), { toString: () => "() => ({})" })',
  'vi.fn((...args) => rule(...args))',
]

/** Each method, as a function that adds a wrapped rule on `id`, and the URL that makes the rule matter. */
const METHODS = [
  ['where', (wrapper, rule) => plain.where(compile(wrapper, rule)), ''],
  ['scope', (wrapper, rule) => plain.scope({ notes: compile(wrapper, rule) }), 'notes[isEmpty]=false'],
  ['defaults', (wrapper, rule) => plain.defaults(compile(wrapper, rule)), ''],
  ['flag', (wrapper, rule) => plain.flag('on', compile(wrapper, rule)), 'on=true'],
  [
    'virtual',
    (wrapper, rule) =>
      plain.virtual(
        'on',
        f.boolean(),
        compile(wrapper, (_, context) => rule(context)),
      ),
    'on=true',
  ],
]

describe.each(METHODS)('a wrapped function of .%s()', (_name, add, url) => {
  test.each(WRAPPERS)('rejects an undefined context: %s', (wrapper) => {
    const model = add(wrapper, byRole)
    expect(getIds(model.with({ context: 'guest' }), url)).toEqual([1])
    expect(getIds(model.with({ context: 'admin' }), url)).toEqual([1, 2])

    const forgotten = model.with({ context: undefined })
    expect(() => forgotten.safeParse(url)).toThrow(TypeError)
    expect(() => forgotten.with({ timeZone: 'UTC' }).flag('later', {}).parse('')).toThrow('need a context')
    expect(() => tabulator(forgotten).parse('')).toThrow('need a context')
    expect(() => bind(forgotten)).toThrow('need a context')
  })

  test.each(WRAPPERS)('with no context option, runs unless it reads the context: %s', (wrapper) => {
    const constant = add(wrapper, () => ({ id: 1 }))
    expect(getIds(constant, url)).toEqual([1])
    expect(getIds(constant.with({ timeZone: 'UTC' }), url)).toEqual([1])
    expect(() => add(wrapper, (user) => byRole(user?.role)).safeParse(url)).toThrow('need a context')
  })

  test.each(WRAPPERS)('does not take a missing context for a user: %s', (wrapper) => {
    expect(
      getIds(
        add(wrapper, (user) => (user ? {} : { id: 1 })),
        url,
      ),
    ).toEqual([1])
    expect(
      getIds(
        add(wrapper, (role = 'guest') => byRole(role)),
        url,
      ),
    ).toEqual([1])
  })
})

describe('a context of undefined', () => {
  test.each([
    '(role = "admin") => rule(role)',
    '({ role } = {}) => rule(role)',
    '(role = null, { params }) => rule(role)',
    '(_, { params }) => rule(_)',
    '(_, extras) => rule(eval("\\x5f"))',
    'function (_, extras) { return rule(arguments[0]) }',
    'function () { var role = arguments.length > 0 ? arguments[0] : void 0; return rule(role) }',
    '(role, { params }) => { [].map((role) => role); return rule(role) }',
    '(role, { params }) => (/"/.test("") ? {} : rule(role, ""))',
    '((role, { params }) => rule(role)).bind(null)',
  ])('is rejected for %s', (source) => {
    const model = plain.where(compile(source, byRole)).with({ context: undefined })
    expect(() => model.safeParse('')).toThrow('need a context')
  })

  test.each([
    '(value, ...rest) => rule(...rest)',
    '(value = 1, role) => rule(role)',
    '([value = ")"], role = null) => rule(role)',
    '(_value, _, extras) => rule(_)',
  ])('is rejected for the virtual filter %s', (source) => {
    const model = plain.virtual('ids', f.array(f.int()), compile(source, byRole)).with({ context: undefined })
    expect(() => model.safeParse('')).toThrow('need a context')
  })

  test.each([
    '() => ({ id: 1 })',
    'function named() { return { id: 1 } }',
    '({ method() { return { id: 1 } } }).method',
    '(_, { params }) => ({ id: params.only })',
    '(id,{params:t})=>({id:t.id??1})',
  ])('is allowed for %s', (source) => {
    expect(getIds(plain.where(compile(source)).with({ context: undefined }), '')).toEqual([1])
  })

  test.each([
    '() => ({ id: 1 })',
    'ids => ({ id: ids })',
    '(ids) => ({ id: ids })',
    '([low, high = 1]) => ({ id: { between: [low, high] } })',
    '(ids, _, { params }) => ({ id: params.only })',
  ])('is allowed for the virtual filter %s', (source) => {
    const model = plain.virtual('ids', f.array(f.int()), compile(source)).with({ context: undefined })
    expect(getIds(model, 'ids=1')).toEqual([1])
  })
})

test('with no context option, a default parameter has its default', () => {
  expect(
    getIds(
      plain.where((user = { role: 'guest' }) => byRole(user.role)),
      '',
    ),
  ).toEqual([1])
})

test('a wrapper that names the context always needs it', () => {
  expect(() => plain.where((role, extras) => byRole(role, extras)).parse('')).toThrow('need a context')
})
