import { element } from '../element.js'
import { navigate, withParams } from '../page-state.js'
import { openOrder } from './detail.js'
import { capitalize, formatMoney, formatTime, toBadge } from './format.js'

const DEFAULT_SORT = '-placedAt'

/** A phone leaves out the `minor` columns. */
const COLUMNS = [
  {
    name: 'id',
    title: 'Order',
    show: ({ id }) => element('button', { type: 'button', className: 'link' }, `#${id}`),
  },
  {
    name: 'placedAt',
    title: 'Placed',
    className: 'minor',
    show: ({ placedAt }, zone) => formatTime(placedAt, zone),
  },
  { name: 'customer.name', title: 'Customer', show: ({ customer }) => customer.name },
  {
    name: 'customer.country',
    title: 'Country',
    className: 'minor',
    show: ({ customer }) => customer.country,
  },
  { name: 'channel', title: 'Channel', className: 'minor', show: ({ channel }) => capitalize(channel) },
  { name: 'status', title: 'Status', show: ({ status }) => toBadge(status) },
  { name: 'items', title: 'Items', className: 'number minor', show: ({ items }) => items },
  { name: 'total', title: 'Total', className: 'number', show: ({ total }) => formatMoney(total) },
]

const byId = (id) => document.getElementById(id)
const getSort = () => new URLSearchParams(location.search).get('sort') || DEFAULT_SORT

// The header is made once, so that a button keeps the focus when it sorts.
const headers = COLUMNS.map(({ name, title, className = '' }) => {
  const onclick = () => navigate(withParams({ sort: getSort() === name ? `-${name}` : name }))
  return element('th', { scope: 'col', className }, element('button', { type: 'button', onclick }, title))
})
byId('orders').tHead.append(element('tr', {}, ...headers))

export function showTable(page, { timeZone }) {
  const sort = getSort()
  for (const [index, { name }] of COLUMNS.entries())
    headers[index].ariaSort = { [name]: 'ascending', [`-${name}`]: 'descending' }[sort] ?? null
  byId('orders').tBodies[0].replaceChildren(...page.data.map((order) => toRow(order, timeZone)))
  byId('no-orders').hidden = page.total > 0
  showPager(page)
}

function toRow(order, timeZone) {
  const cells = COLUMNS.map(({ show, className = '' }) => element('td', { className }, show(order, timeZone)))
  return element('tr', { onclick: () => openOrder(order.id) }, ...cells)
}

function showPager({ page, pageCount, total }) {
  byId('pager').hidden = total === 0
  byId('position').textContent = `Page ${page} of ${pageCount}`
  for (const [id, to] of Object.entries({ previous: page - 1, next: page + 1 })) {
    byId(id).disabled = to < 1 || to > pageCount
    byId(id).onclick = () => navigate(withParams({ page: to }))
  }
}
