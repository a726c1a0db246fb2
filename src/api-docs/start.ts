declare const SwaggerUIBundle: (options: object) => unknown;

// With a validator, Swagger UI would send the document's address to another host.
SwaggerUIBundle({ url: 'openapi.json', dom_id: '#docs', validatorUrl: null, tryItOutEnabled: true });
