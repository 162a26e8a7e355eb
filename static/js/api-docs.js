const root = document.getElementById("api-docs");

window.SwaggerUIBundle({ domNode: root, url: root.dataset.schema, validatorUrl: null });
