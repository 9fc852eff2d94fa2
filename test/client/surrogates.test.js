import { fromQueryString, fromTableState, omitEmpty, toQueryString, toTableState } from 'lhs-brackets/client'
import { describe, expect, test } from 'vitest'

describe.each(['\ud83d', '\ude00', 'a\ude00\ud83d😀'])('the text %j', (text) => {
  const encoded = new URLSearchParams({ a: text }).toString().slice(2)

  test.each([
    [{ q: text }, 'q=$'],
    [{ [text]: 1 }, '$=1'],
    [{ meta: { [text]: { in: [text, 'b'] } } }, 'meta[$][in]=$,b'],
    [{ or: [{ [`a[${text}]`]: null }] }, 'or[0][a][$][null]=true'],
    [{ title: { between: [text, undefined] } }, 'title[between]=$,'],
    [fromTableState({ globalFilter: text, sorting: [{ id: text, desc: true }] }), 'q=$&sort=-$'],
    [fromTableState({ columnFilters: [{ id: text, value: [text] }] }), '$[in]=$'],
    [omitEmpty({ [text]: text, title: '' }), '$=$'],
  ])('is written as URLSearchParams writes it: %j', (input, expected) => {
    expect(toQueryString(input)).toBe(expected.replaceAll('$', encoded))
  })

  test('in a query string stays the malformed pair that it is', () => {
    const search = `title=${text}&${text}=1`
    expect(toQueryString(fromQueryString(search))).toBe(search)
    expect(toTableState(`${search}&page=2`).pagination.pageIndex).toBe(1)
  })
})
