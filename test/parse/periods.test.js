import { defineFilter, defineQuery, f } from 'lhs-brackets'
import { applyFilters } from 'lhs-brackets/memory'
import { expect, test } from 'vitest'
import { problemsOf } from '../support/outcomes.js'

const define = (timeZone, now) =>
  defineFilter({
    fields: { id: f.int(), at: f.datetime(), day: f.date() },
    timeZone,
    now: () => new Date(now),
  })

// In UTC this is a Sunday, and the last day of a quarter. East of London it is already Monday.
const NOW = '2024-03-31T23:30Z'

test.each([
  ['2024-Q1', 'UTC', NOW, '2024-01-01T00:00Z', '2024-04-01T00:00Z'],
  ['2024q4', 'Asia/Kathmandu', NOW, '2024-09-30T18:15Z', '2024-12-31T18:15Z'],
  ['yesterday', 'UTC', NOW, '2024-03-30T00:00Z', '2024-03-31T00:00Z'],
  ['yesterday', 'Europe/London', NOW, '2024-03-31T00:00Z', '2024-03-31T23:00Z'],
  ['tomorrow', 'America/Sao_Paulo', '2018-11-03T12:00Z', '2018-11-04T03:00Z', '2018-11-05T02:00Z'],
  ['thisWeek', 'UTC', NOW, '2024-03-25T00:00Z', '2024-04-01T00:00Z'],
  ['thisWeek', 'Asia/Tokyo', NOW, '2024-03-31T15:00Z', '2024-04-07T15:00Z'],
  ['thisWeek', 'Australia/Lord_Howe', NOW, '2024-03-31T13:00Z', '2024-04-07T13:30Z'],
  ['lastWeek', 'UTC', '2025-01-01T00:00Z', '2024-12-23T00:00Z', '2024-12-30T00:00Z'],
  ['lastMonth', 'UTC', NOW, '2024-02-01T00:00Z', '2024-03-01T00:00Z'],
  ['LASTMONTH', 'Europe/Paris', NOW, '2024-02-29T23:00Z', '2024-03-31T22:00Z'],
  ['nextMonth', 'America/St_Johns', NOW, '2024-04-01T02:30Z', '2024-05-01T02:30Z'],
  ['lastQuarter', 'UTC', NOW, '2023-10-01T00:00Z', '2024-01-01T00:00Z'],
  ['thisQuarter', 'Asia/Tokyo', NOW, '2024-03-31T15:00Z', '2024-06-30T15:00Z'],
  ['lastYear', 'America/New_York', '2024-01-01T03:00Z', '2022-01-01T05:00Z', '2023-01-01T05:00Z'],
  ['nextYear', 'UTC', NOW, '2025-01-01T00:00Z', '2026-01-01T00:00Z'],
])('%s in %s at %s', (at, timeZone, now, start, end) => {
  expect(define(timeZone, now).parse({ at }).filters.at).toEqual([
    { op: 'eq', value: { start: new Date(start), end: new Date(end) } },
  ])
})

test.each([
  ['day=lastMonth', 'UTC', ['2024-02-29']],
  ['day=lastMonth', 'Asia/Tokyo', ['2024-03-01', '2024-03-31']],
  ['day=yesterday', 'Asia/Tokyo', ['2024-03-31']],
  ['day[gt]=2024-Q1', 'America/New_York', ['2024-04-01']],
  ['day[in]=lastMonth,tomorrow', 'UTC', ['2024-02-29', '2024-04-01']],
  ['day[between]=lastYear,lastMonth', 'UTC', ['2024-02-29']],
])('%s in %s selects %j', (query, timeZone, expected) => {
  const rows = ['2024-02-29', '2024-03-01', '2024-03-31', '2024-04-01'].map((day) => ({ day }))
  expect(applyFilters(rows, define(timeZone, NOW).parse(query)).map(({ day }) => day)).toEqual(expected)
})

test.each(['2024-Q0', '2024-Q5', 'lastDay', 'lastMonth-1d', 'thisDecade'])('%s is rejected', (text) => {
  expect(problemsOf(define('UTC', NOW), { at: text, day: text })).toEqual([
    'invalid_value at',
    'invalid_value day',
  ])
})

test('a parameter takes no period', () => {
  expect(problemsOf(defineQuery({ day: f.date() }), 'day=lastMonth')).toEqual(['invalid_value day'])
})
