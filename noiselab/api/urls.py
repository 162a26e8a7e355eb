from django.urls import include, path

from noiselab.api import pages
from noiselab.api.resources import Resource
from noiselab.api.views import (
    accreditation,
    directory,
    documents,
    keys,
    lab,
    methods,
    planning,
    portal,
    protocols,
    recordings,
    register,
    sharing,
    sheets,
    spreadsheets,
)

MODULES = (
    lab,
    directory,
    spreadsheets,
    methods,
    protocols,
    sheets,
    recordings,
    documents,
    register,
    keys,
    portal,
    accreditation,
    sharing,
    planning,
)
RESOURCES = [found for module in MODULES for found in vars(module).values() if isinstance(found, Resource)]

urlpatterns = [
    path("account/api-tokens/", pages.tokens, name="api-tokens"),
    path("account/api-tokens/<int:pk>/revoke/", pages.revoke, name="api-token-revoke"),
    path("api/v1/schema/", pages.schema, name="api-schema"),
    path("api/v1/docs/", pages.docs, name="api-docs"),
    path("api/v1/", include([resource.url() for resource in RESOURCES])),
    path("api/v1/", pages.unknown, {"rest": ""}, name="api-root"),
    path("api/v1/<path:rest>", pages.unknown, name="api-unknown"),
]
