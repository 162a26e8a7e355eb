"""Log lines with no tokens in them, and one line for each request."""

import json
import logging
import re
import time
from collections.abc import Callable
from datetime import UTC, datetime
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from django.http import HttpRequest, HttpResponse

logger = logging.getLogger("noiselab.request")
QUERY = re.compile(r"\?[^\s=\"']+=[^\s\"']*")
# A long path segment that is not plain lower-case words. It needs no route, so a mistyped link is masked as well.
TOKEN = re.compile(r"(?<=/)(?![a-z_.-]+(?![\w.:%=~-]))[\w.:%=~-]{16,}")
SOURCE_LINE = re.compile(r'[ |]*File "')


def masked(text: str) -> str:
    lines = text.split("\n")
    return "\n".join(line if SOURCE_LINE.match(line) else TOKEN.sub("***", QUERY.sub("?***", line)) for line in lines)


class JsonFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        entry = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname,
            "logger": record.name,
            "process": record.process,
            "message": masked(record.getMessage()),
            **getattr(record, "fields", {}),
        }
        if record.exc_info:
            entry["exception"] = masked(self.formatException(record.exc_info))
        return json.dumps(entry, ensure_ascii=False, default=str)


class TextFormatter(logging.Formatter):
    def __init__(self) -> None:
        super().__init__("%(asctime)s %(levelname)s %(message)s", "%H:%M:%S")

    def format(self, record: logging.LogRecord) -> str:
        return masked(super().format(record))


def request_log(get_response: Callable[["HttpRequest"], "HttpResponse"]) -> Callable[["HttpRequest"], "HttpResponse"]:
    def middleware(request: "HttpRequest") -> "HttpResponse":
        started = time.perf_counter()
        response = get_response(request)
        route = request.resolver_match.view_name if request.resolver_match else None
        if route in {"health", "readiness"}:
            return response
        member = getattr(request, "user", None)
        fields = {
            "method": request.method,
            "path": masked(repr(request.path)[1:-1]),
            "route": route,
            "status": response.status_code,
            "duration_ms": round((time.perf_counter() - started) * 1000, 1),
            # A failed request may be unable to load its member.
            "member": getattr(member, "pk", None) if response.status_code < 500 else None,
        }
        logger.info("%s %s %s", request.method, fields["path"], response.status_code, extra={"fields": fields})
        return response

    return middleware
