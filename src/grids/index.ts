export { dataTables } from './data-tables/index.js'
export { extJs } from './ext-js/index.js'
export type { Grid } from './handle.js'
export { tabulator } from './tabulator.js'
