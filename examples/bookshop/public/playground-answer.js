import { byId, element } from './element.js'
import { countOf } from './format.js'

const listNames = (byName) => new Intl.ListFormat('en-GB').format(Object.keys(byName))

/** Shows what the server made of a query. `go` goes to another query. */
export function showAnswer(query, answer, go) {
  const { issues } = answer
  byId('query').ariaInvalid = String(Boolean(issues))
  byId('result').hidden = Boolean(issues)
  if (issues) {
    showVerdict('bad', `400: ${countOf(issues.length, 'problem')}.`)
    byId('issues').replaceChildren(...toIssueItems(query, issues))
    return
  }
  showVerdict(...judge(answer))
  byId('issues').replaceChildren(...answer.ignored.map(toIgnoredItem))
  showSummary(answer.summaries, (key) => go(withGroup(query, key)))
  showRows(answer.page)
  showCode(answer)
}

function showVerdict(tone, text) {
  Object.assign(byId('verdict'), { className: tone, textContent: text })
}

function judge({ page, totals, agreed, ignored, summaries }) {
  const counts = Object.entries(totals).map(([name, total]) => `${name} ${total}`)
  if (!agreed) return ['bad', `The adapters disagree: ${counts.join(', ')}.`]
  if (summaries?.agreed === false) return ['bad', 'The adapters disagree on the summary.']
  const found = `${listNames(totals)} agree on ${countOf(page.total, 'book')}.`
  if (ignored.length === 0) return ['good', found]
  return ['warning', `Ignored ${countOf(ignored.length, 'parameter')}. ${found}`]
}

function toIgnoredItem({ param, message }) {
  return element(
    'li',
    { className: 'warning' },
    element('code', {}, param),
    ' was ignored.',
    element('p', {}, message),
  )
}

/** Lists the parameters as they were typed, each with its own problems under it. */
function toIssueItems(query, issues) {
  const pairs = query.split('&').filter(Boolean)
  const keyOf = (pair) => [...new URLSearchParams(pair).keys()][0]
  const toMessage = ({ code, message }) => element('p', {}, element('b', {}, code), ` ${message}`)
  const items = pairs.map((pair) => {
    const own = issues.filter(({ param }) => param === keyOf(pair))
    return element(
      'li',
      { className: own.length > 0 ? 'bad' : '' },
      element('code', {}, pair),
      ...own.map(toMessage),
    )
  })
  const rest = issues.filter(({ param }) => !pairs.some((pair) => param === keyOf(pair)))
  if (rest.length > 0) items.push(element('li', { className: 'bad' }, ...rest.map(toMessage)))
  return items
}

function showSummary(summaries, openGroup) {
  byId('summary').hidden = !summaries
  if (!summaries) return
  const { results, statements, declined, agreed } = summaries
  const { groups, total, truncated } = results.Kysely
  byId('summary-title').textContent =
    groups.length > 0
      ? `Summary, ${truncated ? 'the first ' : ''}${countOf(groups.length, 'group')}`
      : 'Summary'
  byId('summary-note').textContent = [
    `From ${byId('route').textContent.replace('?', '/summary')}.`,
    ...(agreed ? [`${listNames(results)} agree.`] : []),
    ...Object.entries(declined).map(([name, reason]) => `${name} declines it: ${reason}`),
  ].join(' ')

  const toLink = (key, count) =>
    element(
      'button',
      { type: 'button', className: 'link', title: 'Show these books', onclick: () => openGroup(key) },
      count,
    )
  const rows = groups.map(({ key, count, ...measures }) => ({
    ...key,
    count: toLink(key, count),
    ...measures,
  }))
  const [firstKey = ''] = Object.keys(groups[0]?.key ?? {})
  showTable(byId('groups'), [...rows, { [firstKey]: element('b', {}, 'Total'), ...total }])
  byId('summary-sql').replaceChildren(...statements.Kysely.map(toStatement))
  byId('summary-drizzle').replaceChildren(...statements.Drizzle.map(toStatement))
}

/** The query for the rows of one group, in place of the summary. */
function withGroup(query, key) {
  const kept = query
    .split('&')
    .filter((pair) => !/^(groupBy|measures|groupSort|groupLimit|page|offset)\b/i.test(pair))
  const added = Object.entries(key).map(([name, value]) =>
    value === null ? `inGroup[${name}][null]=true` : `inGroup[${name}]=${encodeURIComponent(value)}`,
  )
  return [...kept, ...added].join('&')
}

function showRows({ data, total, page, pageCount }) {
  byId('rows-title').textContent = data.length > 0 ? `Rows, page ${page} of ${pageCount}` : 'Rows'
  byId('no-rows').hidden = data.length > 0
  byId('no-rows').textContent =
    total === 0 ? 'No books match.' : `This page is past the end. The last is page ${pageCount}.`
  showTable(byId('rows'), data)
}

/** The first row decides the columns. */
function showTable(table, rows) {
  const names = Object.keys(rows[0] ?? {})
  const headings = names.map((name) => element('th', { scope: 'col' }, name))
  const toRow = (row) => element('tr', {}, ...names.map((name) => toCell(row[name])))
  table.replaceChildren(
    element('thead', {}, element('tr', {}, ...headings)),
    element('tbody', {}, ...rows.map(toRow)),
  )
}

function toCell(value = '') {
  if (value === null) return element('td', { className: 'muted' }, 'null')
  const isData = typeof value === 'object' && !(value instanceof Node)
  return element('td', {}, isData ? toText(value) : value)
}

function showCode({ tree, statements, prismaWhere }) {
  const [first, ...others] = statements.Kysely
  byId('sql').textContent = toLines(first.sql)
  byId('parameters').textContent = listParameters(first.parameters)
  byId('more-sql').replaceChildren(...others.map(toStatement))
  byId('drizzle').replaceChildren(...statements.Drizzle.map(toStatement))
  byId('tree').textContent = toText(tree)
  byId('prisma-section').hidden = !prismaWhere
  byId('prisma').textContent = toText(prismaWhere)
}

function toStatement({ sql, parameters }) {
  const values = element('pre', { className: 'muted' }, listParameters(parameters))
  return element('div', { className: 'statement' }, element('pre', {}, toLines(sql)), values)
}

const toLines = (sql) => sql.replace(/ (from|left join|where|and|or|group by|order by|limit) /g, '\n$1 ')

const listParameters = (values) => values.map((value, i) => `$${i + 1} = ${JSON.stringify(value)}`).join(', ')

/** JSON, with whatever is short kept on one line. */
function toText(value, indent = '') {
  if (typeof value !== 'object' || value === null) return JSON.stringify(value)
  const isList = Array.isArray(value)
  const parts = Object.entries(value).map(
    ([key, inner]) => (isList ? '' : `${key}: `) + toText(inner, `${indent}  `),
  )
  const line = isList ? `[${parts.join(', ')}]` : `{ ${parts.join(', ')} }`
  if (line.length + indent.length <= 48 && !line.includes('\n')) return line
  return `${line[0]}\n${parts.map((part) => `${indent}  ${part}`).join(',\n')}\n${indent}${line.at(-1)}`
}
