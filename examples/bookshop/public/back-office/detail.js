import { element } from '../element.js'
import { createLoader, navigate } from '../page-state.js'
import { fetchOrders, getListParams } from './api.js'
import { capitalize, formatMoney, formatTime, toBadge, toFacts } from './format.js'

const dialog = document.getElementById('detail')
const content = document.getElementById('order')
const load = createLoader(content)

const getOpenId = () => new URLSearchParams(location.search).get('open')

export function openOrder(id) {
  const params = getListParams()
  params.set('open', id)
  navigate(params)
}

dialog.addEventListener('close', () => {
  if (!dialog.open && getOpenId()) navigate(getListParams())
})

/** Shows the order that the URL names, or closes the dialog if it names none. */
export function showDetail({ timeZone }) {
  const id = getOpenId()
  if (!/^\d+$/.test(id)) return dialog.close()
  document.getElementById('detail-title').textContent = `Order #${id}`
  content.replaceChildren()
  dialog.showModal()
  load(
    (signal) => fetchOrders(`/${id}`, 'include=lines,lines.book', signal),
    (order) => content.replaceChildren(toSummary(order, timeZone), toLines(order)),
  )
}

function toSummary({ status, channel, customer, placedAt, shippedAt }, timeZone) {
  const facts = toFacts({
    Customer: customer.name,
    Country: customer.country,
    Status: toBadge(status),
    Channel: capitalize(channel),
    Placed: formatTime(placedAt, timeZone),
    Shipped: shippedAt ? formatTime(shippedAt, timeZone) : 'Not yet',
  })
  return element('dl', {}, ...facts)
}

function toLines({ lines, items, total }) {
  const rows = lines.map(({ book, quantity, unitPrice, amount }) =>
    toRow('td', book.title, quantity, formatMoney(unitPrice), formatMoney(amount)),
  )
  return element(
    'table',
    { className: 'table' },
    element('thead', {}, toRow('th', 'Book', 'Qty', 'Price', 'Amount')),
    element('tbody', {}, ...rows),
    element('tfoot', {}, toRow('td', 'Total', items, '', formatMoney(total))),
  )
}

function toRow(tag, title, ...numbers) {
  const cells = numbers.map((number) => element(tag, { className: 'number' }, number))
  return element('tr', {}, element(tag, {}, title), ...cells)
}
