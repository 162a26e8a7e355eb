from django.test import Client as HttpClient

from labs.scope import acting_as
from noiselab.api.tokens import create_token


def token_of(member, days=None):
    with acting_as(member):
        return create_token(member, "test", days)


def api_as(member):
    return HttpClient(headers={"Authorization": f"Bearer {token_of(member)}"})


def call(http, method, path, body=None, status=200, **headers):
    options = {} if method == "get" else {"content_type": "application/json"}
    response = getattr(http, method)(f"/api/v1/{path}", body, headers=headers, **options)
    assert response.status_code == status, response.content
    return response.json() if response.content else None
