"""Settings of the REST API and its schema."""

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": ["noiselab.api.authentication.TokenAuthentication"],
    "DEFAULT_PERMISSION_CLASSES": ["noiselab.api.authentication.HasRole"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_SCHEMA_CLASS": "drf_spectacular.openapi.AutoSchema",
    "EXCEPTION_HANDLER": "noiselab.api.errors.answer_error",
    "URL_FORMAT_OVERRIDE": None,
    # An error may quote half a surrogate pair, which UTF-8 cannot carry.
    "UNICODE_JSON": False,
}
SPECTACULAR_SETTINGS = {
    "TITLE": "Noiselab API",
    "DESCRIPTION": "Make a token on the “API tokens” page, and send it as `Authorization: Bearer TOKEN`.",
    "VERSION": "1",
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "COMPONENT_SPLIT_REQUEST": True,
    "POSTPROCESSING_HOOKS": [],
}
