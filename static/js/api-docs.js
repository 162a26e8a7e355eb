const root = document.getElementById("api-docs");

// With every group open, the list is so long that Swagger UI draws only the part on the screen.
window.SwaggerUIBundle({ domNode: root, url: root.dataset.schema, validatorUrl: null, docExpansion: "none" });
