import { defineFilter, f } from 'lhs-brackets'
import { describe, expect, test } from 'vitest'
import { messageOf } from '../support/outcomes.js'

const define = (options) => defineFilter({ fields: { at: f.datetime(), day: f.date() }, ...options })

/** The start of the span, and its length in hours. */
function span(text, options) {
  const { start, end } = define(options).parse({ at: text }).filters.at[0].value
  return [start.toISOString(), end - start === 1 ? 'instant' : (end - start) / 3_600_000]
}

test.each([
  ['2024-01-31', 'UTC', '2024-01-31T00:00:00.000Z', 24],
  ['2024-01-31T10:20:30.123999Z', 'Asia/Tokyo', '2024-01-31T10:20:30.123Z', 'instant'],
  ['2024-01-31 10:20', 'Asia/Tokyo', '2024-01-31T01:20:00.000Z', 'instant'],
  ['2024-01-31T10:20:00 05:30', 'UTC', '2024-01-31T04:50:00.000Z', 'instant'],
  ['2024-01-31t10:20:00-0800', 'UTC', '2024-01-31T18:20:00.000Z', 'instant'],
  ['2024-03-31', 'Europe/London', '2024-03-31T00:00:00.000Z', 23],
  ['2024-10-27', 'Europe/London', '2024-10-26T23:00:00.000Z', 25],
  ['2024-03-31T01:30', 'Europe/London', '2024-03-31T01:30:00.000Z', 'instant'],
  ['2024-10-27T01:30', 'Europe/London', '2024-10-27T00:30:00.000Z', 'instant'],
  ['2018-11-04', 'America/Sao_Paulo', '2018-11-04T03:00:00.000Z', 23],
  ['2011-12-30', 'Pacific/Apia', '2011-12-30T10:00:00.000Z', 0],
  ['1900-01-01', 'Europe/Dublin', '1900-01-01T00:25:21.000Z', 24],
  ['0050-06-01', 'UTC', '0050-06-01T00:00:00.000Z', 24],
])('%s in %s starts at %s', (text, timeZone, ...expected) => {
  expect(span(text, { timeZone })).toEqual(expected)
})

describe('relative dates', () => {
  // Already the 1st of April in London, on the day after the clocks went forward.
  const options = { timeZone: 'Europe/London', now: () => new Date('2024-03-31T23:30:00Z') }

  test.each([
    ['now', '2024-03-31T23:30:00.000Z', 'instant'],
    ['NOW-90min', '2024-03-31T22:00:00.000Z', 'instant'],
    ['now-24h', '2024-03-30T23:30:00.000Z', 'instant'],
    ['now-1d', '2024-03-31T00:30:00.000Z', 'instant'],
    ['today', '2024-03-31T23:00:00.000Z', 24],
    ['today-1d', '2024-03-31T00:00:00.000Z', 23],
    ['today 1w', '2024-04-07T23:00:00.000Z', 24],
    ['today+9h', '2024-04-01T08:00:00.000Z', 'instant'],
    ['today-1y', '2023-03-31T23:00:00.000Z', 24],
  ])('%s starts at %s', (text, ...expected) => expect(span(text, options)).toEqual(expected))

  test('a month back from the 31st is the end of February', () => {
    const model = define({ now: () => new Date('2024-03-31T12:00:00Z') })
    expect(model.parse('day=today-1mo&day=now').filters.day[0].value).toEqual(['2024-02-29', '2024-03-31'])
  })

  test.each([
    ['now-7m', 'min, h, d'],
    ['now-1d-1h', 'one shift'],
    ['today+999999999y', 'years 1 to 9999'],
    ['now-999999999h', 'years 1 to 9999'],
  ])('%s is refused', (at, cause) => expect(messageOf(define(options), { at })).toContain(cause))
})

describe('dateFormat', () => {
  test('is accepted beside ISO 8601', () => {
    const model = define({ dateFormat: 'dd/MM/yyyy' })
    expect(model.parse('day[in]=01/02/2021,30/12/2011,2021-01-02').filters.day[0].value).toEqual([
      '2021-02-01',
      '2011-12-30',
      '2021-01-02',
    ])
    expect(span('01/07/2021', { dateFormat: 'dd/MM/yyyy', timeZone: 'Europe/London' })).toEqual([
      '2021-06-30T23:00:00.000Z',
      24,
    ])
    expect(span('01.07.2021 10:30', { dateFormat: 'dd.MM.yyyy HH:mm' })).toEqual([
      '2021-07-01T10:30:00.000Z',
      'instant',
    ])
  })

  test.each(['31/02/2021', '12/31/2021', '01/02/21'])('refuses %s', (day) => {
    expect(messageOf(define({ dateFormat: 'dd/MM/yyyy' }), { day })).toContain('dd/MM/yyyy')
  })
})
