const { defineFilter, f, FilterError } = require('lhs-brackets')
const { applyFilters } = require('lhs-brackets/memory')

test("loads under Jest's defaults", () => {
  const model = defineFilter({ fields: { day: f.date() } })
  expect(applyFilters([{ day: '2021-03-04' }, { day: null }], model.parse('day=4 Mar 2021'))).toHaveLength(1)
  expect(() => model.parse('day=x')).toThrow(FilterError)
  expect(require('lhs-brackets/kysely').paginate).toBeInstanceOf(Function)
})
