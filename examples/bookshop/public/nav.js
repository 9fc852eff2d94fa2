import { element } from './element.js'

const PAGES = {
  Playground: '/',
  'Back office': '/orders',
  Shop: '/shop',
  'Endless list': '/endless',
  'AG Grid': '/ag-grid',
  'MUI X': '/mui',
  DataTables: '/datatables',
  Tabulator: '/tabulator',
  'TanStack Table': '/tanstack-table',
  'Swagger UI': '/docs',
}

for (const [name, href] of Object.entries(PAGES)) {
  const ariaCurrent = href === location.pathname ? 'page' : null
  document.querySelector('nav').append(element('a', { href, ariaCurrent }, name))
}

// On a phone the links scroll sideways.
document.querySelector('nav [aria-current]')?.scrollIntoView({ block: 'nearest', inline: 'center' })
