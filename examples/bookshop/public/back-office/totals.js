import { element } from '../element.js'
import { addFilter } from './api.js'
import { formatMoney, toFacts } from './format.js'

export function showTotals({ revenue, count, average, customers, refunds }) {
  const facts = toFacts({
    Revenue: formatMoney(revenue),
    Orders: count.toLocaleString('en'),
    'Average order': formatMoney(average),
    Customers: customers.toLocaleString('en'),
    Refunds: formatMoney(refunds),
  })
  for (const fact of facts) fact.className = 'card'
  document.getElementById('totals').replaceChildren(...facts)
}

export function showCountries({ groups }) {
  const rows = groups.map(({ key: { 'customer.country': country }, revenue }) =>
    element(
      'button',
      { type: 'button', onclick: () => addFilter('inGroup[customer.country]', country) },
      element('span', {}, country),
      element('span', {}, formatMoney(revenue)),
      element('progress', { value: revenue, max: groups[0].revenue, ariaHidden: 'true' }),
    ),
  )
  document.getElementById('ranking').replaceChildren(...rows)
  document.getElementById('countries').hidden = groups.length === 0
}
