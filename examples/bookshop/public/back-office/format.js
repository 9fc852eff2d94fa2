import { element } from '../element.js'

const EUROS = new Intl.NumberFormat('en-IE', { style: 'currency', currency: 'EUR' })

/** A decimal arrives as text, which `Intl` formats without rounding it to a float. */
export function formatMoney(amount) {
  return amount === null ? '–' : EUROS.format(amount)
}

export function formatTime(time, timeZone) {
  return new Date(time).toLocaleString('en-IE', { dateStyle: 'medium', timeStyle: 'short', timeZone })
}

/** `2024-03` is "Mar 2024", `2024-03-31T14+01:00` is "31 Mar, 14:00", and `lastWeek` is "last week". */
export function formatPeriod(key) {
  if (/^(this|last|next)[A-Z]/.test(key)) return `${key.slice(0, 4)} ${key.slice(4).toLowerCase()}`
  const [, month, day, hour] = /^(\d{4}-\d\d)(-\d\d)?(?:T(\d\d)[+-].+)?$/.exec(key) ?? []
  const date = new Date(month + (day ?? '-01'))
  if (!month || Number.isNaN(date.getTime())) return key
  const parts = { day: day && 'numeric', month: 'short', year: hour ? undefined : 'numeric' }
  const text = date.toLocaleDateString('en-IE', { ...parts, timeZone: 'UTC' })
  return hour ? `${text}, ${hour}:00` : text
}

export function capitalize(word) {
  return word[0].toUpperCase() + word.slice(1)
}

export function toBadge(status) {
  return element('span', { className: `badge ${status}` }, capitalize(status))
}

/** A list of terms and their values. */
export function toFacts(facts) {
  return Object.entries(facts).map(([term, value]) =>
    element('div', {}, element('dt', {}, term), element('dd', {}, value)),
  )
}
