// The filter bar knows no field by name. It is built from what `describeModel` returns.

import { bindForm } from '../page-state.js'
import { addFilter, fetchOrders, getFilterParams } from './api.js'
import { listOperators } from './operators.js'

const PERIODS = ['yesterday', 'thisWeek', 'lastWeek', 'thisMonth', 'lastMonth', 'lastQuarter', 'thisYear']
const PLACEHOLDERS = { int: '3', decimal: '49.99', datetime: 'lastMonth or 2025-03-14' }
const SUGGESTIONS = 10

const form = document.getElementById('add-filter')
const { field: fieldBox, operator: operatorBox, value: valueBox } = form.elements

let latestSuggestions

export function setUpFilterBar(model) {
  const search = document.getElementById('search')
  search.hidden = !model.searchable
  bindForm(search)

  const fields = model.fields.filter((field) => listOperators(field).length > 0)
  const getField = () => fields[fieldBox.selectedIndex]
  fieldBox.append(...fields.map(({ name, description }) => new Option(description ?? name, name)))
  showField(getField())

  fieldBox.addEventListener('change', () => showField(getField()))
  operatorBox.addEventListener('change', showOperator)
  for (const event of ['focus', 'input']) valueBox.addEventListener(event, () => suggest(getField(), model))
  form.addEventListener('submit', submit)
}

function showField(field) {
  operatorBox.replaceChildren(...listOperators(field).map(([operator, words]) => new Option(words, operator)))
  showOperator()
  valueBox.value = ''
  valueBox.placeholder = PLACEHOLDERS[field.type] ?? 'Type or choose'
  valueBox.list.replaceChildren()
}

function showOperator() {
  valueBox.disabled = operatorBox.value === 'null'
}

function submit(event) {
  event.preventDefault()
  const key = operatorBox.value === 'eq' ? fieldBox.value : `${fieldBox.value}[${operatorBox.value}]`
  const value = valueBox.disabled ? 'true' : valueBox.value.trim()
  if (value !== '') addFilter(key, value)
  valueBox.value = ''
}

async function suggest(field, model) {
  latestSuggestions?.abort()
  latestSuggestions = new AbortController()
  const { signal } = latestSuggestions
  // A filter can still be typed when its suggestions fail.
  const values = await findValues(field, valueBox.value.trim(), model, signal).catch(() => [])
  if (!signal.aborted) valueBox.list.replaceChildren(...values.map((value) => new Option(value)))
}

/** For text, these are the commonest values that contain `text`, among the orders that the other filters leave. */
async function findValues({ name, type, members }, text, model, signal) {
  if (members) return members
  if (type === 'datetime') return PERIODS
  if (!model.groupBy.includes(name)) return []

  const params = getFilterParams({ groupBy: name, groupSort: '-count', measures: 'count' })
  params.delete(name)
  params.append(`${name}[icontains]`, text)
  const { groups } = await fetchOrders('/summary', params, signal)
  // The filter selects orders, and an order with a matching book has other books too.
  return groups
    .map(({ key }) => key[name])
    .filter((value) => value?.toLowerCase().includes(text.toLowerCase()))
    .slice(0, SUGGESTIONS)
}
