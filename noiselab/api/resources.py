"""An address of the API with its operations. One declaration gives the roles, the checks and the schema.

    clients = Resource("clients/", "clients")

    @clients.on("POST", STAFF, body=ClientInput, answer=ClientSerializer, creates=True)
    def create_client(request, data): ...

The function gets the address's arguments, and `data` or `query` once checked. It returns what `answer` serializes, a
ready response, or None for 204.
"""

from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass
from typing import Any, ClassVar

from django.http import HttpResponseBase
from django.urls import URLPattern, path
from django.utils import timezone
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import parsers, serializers
from rest_framework.generics import GenericAPIView
from rest_framework.response import Response

from labs.access import public
from labs.models import Role
from labs.scope import acting_as, no_lab
from noiselab.api import idempotency
from noiselab.api.serializers.common import ErrorSerializer
from noiselab.api.transport import AnyAccept, JsonParser, Pages


class Endpoint(GenericAPIView):
    roles: ClassVar[dict[str, tuple[Role, ...]]] = {}
    content_negotiation_class = AnyAccept
    pagination_class = Pages

    def dispatch(self, request: Any, *args: Any, **kwargs: Any) -> HttpResponseBase:
        with no_lab(), ExitStack() as self.scope:
            return super().dispatch(request, *args, **kwargs)

    def check_permissions(self, request: Any) -> None:
        self.scope.enter_context(acting_as(request.user))
        self.scope.enter_context(timezone.override(request.user.lab.time_zone))
        if request.method not in self.roles:
            self.http_method_not_allowed(request)
        super().check_permissions(request)


@dataclass
class Operation:
    function: Callable[..., Any]
    roles: tuple[Role, ...]
    body: Any = None
    query: Any = None
    answer: Any = None
    media: str = ""  # The type of a file that it answers with.
    paged: bool = False
    creates: bool = False
    partial: bool = False

    @property
    def takes_file(self) -> bool:
        return bool(self.body) and any(isinstance(f, serializers.FileField) for f in self.body().fields.values())

    def run(self, view: Endpoint, request: Any, arguments: dict[str, Any]) -> HttpResponseBase:
        if self.query:
            arguments["query"] = _checked(self.query(data=request.query_params.dict()))
        if self.body:
            arguments["data"] = _checked(self.body(data=request.data, partial=self.partial))
        if self.creates:
            answer, replayed = idempotency.once(
                request, arguments.get("data"), lambda: self.answer(self.function(request, **arguments)).data
            )
            return Response(answer, 201, headers={"Idempotent-Replayed": "true"} if replayed else {})
        found = self.function(request, **arguments)
        if isinstance(found, HttpResponseBase):
            return found
        if self.paged:
            return view.get_paginated_response(self.answer(view.paginate_queryset(found), many=True).data)
        return Response(self.answer(found).data) if self.answer else Response(status=204)

    def handler(self) -> Callable[..., HttpResponseBase]:
        def handle(view: Endpoint, request: Any, **arguments: Any) -> HttpResponseBase:
            return self.run(view, request, arguments)

        responses: dict[Any, Any] = {"4XX": ErrorSerializer}
        if self.media:
            responses[200, self.media] = OpenApiTypes.BINARY
        elif self.answer:
            responses[201 if self.creates else 200] = self.answer(many=True) if self.paged else self.answer
        else:
            responses[204] = None
        parameters = [self.query] if self.query else []
        if self.creates:
            parameters.append(OpenApiParameter(idempotency.HEADER, str, "header"))
        name = self.function.__name__
        return extend_schema(
            operation_id=name,
            summary=name.replace("_", " ").capitalize(),
            description=f"{self.function.__doc__ or ''}\n\nRoles: {', '.join(self.roles)}.".strip(),
            request=self.body,
            responses=responses,
            parameters=parameters,
        )(handle)


def _checked(serializer: Any) -> Any:
    serializer.is_valid(raise_exception=True)
    return serializer.validated_data


class Resource:
    def __init__(self, route: str, name: str) -> None:
        self.route, self.name = route, f"api-{name}"
        self.operations: dict[str, Operation] = {}

    def on(self, method: str, roles: tuple[Role, ...], **options: Any) -> Callable[[Callable], Callable]:
        def add(function: Callable) -> Callable:
            self.operations[method] = Operation(function, roles, partial=method == "PATCH", **options)
            return function

        return add

    def url(self) -> URLPattern:
        takes_file = any(operation.takes_file for operation in self.operations.values())
        members = {
            "roles": {method: operation.roles for method, operation in self.operations.items()},
            "parser_classes": [parsers.MultiPartParser if takes_file else JsonParser],
            "http_method_names": [method.lower() for method in self.operations],
            **{method.lower(): operation.handler() for method, operation in self.operations.items()},
        }
        view: Any = type("View", (Endpoint,), members)
        # Public only to the middleware that reads sessions: the view itself asks for a token and a role.
        return path(self.route, public(view.as_view()), name=self.name)
