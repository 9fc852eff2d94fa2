// With a validator, Swagger UI would fetch a badge from swagger.io.
SwaggerUIBundle({ url: '/openapi.json', dom_id: '#swagger', validatorUrl: null })
