// The chips come from the URL alone, so a filter that the server refuses can still be removed.

import { element } from '../element.js'
import { navigate, withParams } from '../page-state.js'
import { getFilterParams } from './api.js'
import { formatPeriod } from './format.js'
import { listOperators } from './operators.js'

const chips = document.getElementById('chips')

/** Shows one chip for each filter. Those that `issues` name are marked. */
export function showChips(model, issues = []) {
  const buttons = listFilters().map(({ key, values, others }) => {
    const text = describe(key, values, model)
    const className = issues.some(({ param }) => param === key) ? 'chip refused' : 'chip'
    return toButton(text, { className, ariaLabel: `Remove ${text}` }, withParams({ [key]: others }))
  })
  chips.replaceChildren(...buttons, toButton('Clear all', { className: 'link' }, ''))
  chips.hidden = buttons.length === 0
}

/** `status=paid&status=pending` is one filter, which matches either value. Other repeats are separate filters. */
function listFilters() {
  const params = getFilterParams()
  return [...new Set(params.keys())].flatMap((key) => {
    const values = params.getAll(key)
    if (!key.includes('[') || key.endsWith('[eq]')) return { key, values, others: [] }
    return values.map((value, index) => ({ key, values: [value], others: values.toSpliced(index, 1) }))
  })
}

function toButton(text, properties, query) {
  return element('button', { type: 'button', onclick: () => navigate(query), ...properties }, text)
}

/** `total[gte]=100` is "Total is at least 100". A filter that the bar has no words for is shown as written. */
function describe(key, values, { fields }) {
  if (key === 'q') return `Search for “${values.join(' ')}”`
  const [, group] = /^inGroup\[([^\]]+)\]$/.exec(key) ?? []
  const [, name, operator = 'eq'] = /^([^[]+)(?:\[(\w+)\])?$/.exec(group ?? key) ?? []
  const field = fields.find((field) => field.name === name)
  const words = field && new Map(listOperators(field)).get(operator)
  if (!words || (operator === 'null' && String(values) !== 'true')) return `${key}=${values}`

  const label = `${field.description ?? name} ${words}`
  if (operator === 'null') return label
  const shown = field.type === 'datetime' ? values.map(formatPeriod) : values
  return `${label} ${shown.join(' or ')}`
}
