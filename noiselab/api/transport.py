"""Reading a request's body, and cutting a list into pages."""

from typing import Any

from django.conf import settings
from django.core.exceptions import RequestDataTooBig
from rest_framework import exceptions, negotiation, pagination, parsers


class JsonParser(parsers.JSONParser):
    """Older versions of the framework read the stream itself, past Django's limit on a body held in memory."""

    def parse(self, stream: Any, media_type: Any = None, parser_context: Any = None) -> Any:
        limit = settings.DATA_UPLOAD_MAX_MEMORY_SIZE
        if int(parser_context["request"].META.get("CONTENT_LENGTH") or 0) > limit:
            raise RequestDataTooBig
        try:
            return super().parse(stream, media_type, {**parser_context, "encoding": "utf-8"})
        except RecursionError:
            raise exceptions.ParseError from None


class AnyAccept(negotiation.DefaultContentNegotiation):
    """Each route has one type of answer, so `Accept: application/pdf` must not be refused for not being JSON."""

    def select_renderer(self, request: Any, renderers: Any, format_suffix: Any = None) -> Any:
        return renderers[0], renderers[0].media_type


class Pages(pagination.PageNumberPagination):
    page_size = 50
    page_size_query_param = "page_size"
    max_page_size = 200
