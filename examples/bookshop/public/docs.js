import { byId } from './element.js'
import { createLoader, fetchJson } from './page-state.js'

// Swagger UI would refuse `{"lt": 10}` for a decimal, and `{"in": [1, 2]}`. The server takes both,
// and explains what it refuses, so it does all the checking.
const skipValidation = {
  statePlugins: {
    spec: {
      wrapActions: { validateParams: () => () => {} },
      wrapSelectors: { validateBeforeExecute: () => () => true },
    },
  },
}

createLoader(byId('swagger'))(
  (signal) => fetchJson('/openapi.json', { signal }),
  // With a validator, Swagger UI would fetch a badge from swagger.io.
  (spec) =>
    SwaggerUIBundle({
      spec,
      dom_id: '#swagger',
      validatorUrl: null,
      plugins: [skipValidation],
    }),
)
