import { element } from './element.js'

/** Turns the result of `describeModel` into the entries of a `<dl>`. A click passes a parameter to `add`. */
export function toFieldList({ fields, sortable, searchable, selectable, groupBy, measures }, add) {
  const toEntry = (name, note, choices, toParam) => [
    element('dt', {}, element('code', {}, name), ' ', element('span', { className: 'muted' }, note)),
    element(
      'dd',
      {},
      ...choices.map((choice) =>
        element('button', { type: 'button', className: 'link', onclick: () => add(toParam(choice)) }, choice),
      ),
    ),
  ]
  const toControl = (name, note, choices) => toEntry(name, note, choices, (choice) => `${name}=${choice}`)

  return [
    ...fields.flatMap((field) =>
      toEntry(field.name, describeType(field), field.operators, (operator) => `${field.name}[${operator}]=`),
    ),
    ...(searchable ? toControl('q', 'words to search for', []) : []),
    ...toControl('sort', 'with a minus to descend', sortable),
    ...toControl('fields', 'what each row has', selectable),
    ...toControl('groupBy', 'runs a summary', groupBy),
    ...toControl('measures', 'what each group has', measures),
  ]
}

function describeType({ type, members, list, nullable }) {
  const name = { one: 'related row', many: 'related rows' }[type] ?? members?.join(' | ') ?? type
  return `${list ? 'list of ' : ''}${name}${nullable ? ', or null' : ''}`
}
