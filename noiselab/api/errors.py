"""The one shape of an error: `error`, `detail`, and where they apply `fields` and `reasons`."""

from collections.abc import Iterable, Iterator
from typing import Any

from django.conf import settings
from django.core.exceptions import ObjectDoesNotExist, RequestDataTooBig, SuspiciousOperation
from django.http import Http404
from django.utils.translation import gettext as _
from rest_framework import exceptions
from rest_framework.response import Response

from labs.errors import Refused
from measurements.meters import MeterError
from measurements.methods.base import CaseError

WHOLE = ("__all__", "non_field_errors")
CODES = {400: "invalid", 404: "not-found", 405: "method-not-allowed", 415: "unsupported-media-type"}


class Problem(Exception):
    def __init__(self, status: int, code: str, detail: str, **more: Any) -> None:
        super().__init__(detail)
        self.status, self.body = status, {"error": code, "detail": detail, **more}


def invalid(errors: Any) -> Problem:
    """From messages nested in dicts and lists, as forms and serializers give them."""
    return _by_field(_flat(errors, ()))


def not_found() -> Problem:
    return Problem(404, "not-found", _("There is nothing at this address."))


def _by_field(pairs: Iterable[tuple[str, str]]) -> Problem:
    fields: dict[str, list[str]] = {}
    for path, message in pairs:
        fields.setdefault(path, []).append(message)
    told = [f"{path}: {messages[0]}" if path else messages[0] for path, messages in list(fields.items())[:5]]
    return Problem(400, "invalid", " ".join(told), fields=fields)


def _flat(errors: Any, path: tuple[str, ...]) -> Iterator[tuple[str, str]]:
    if isinstance(errors, dict):
        for name, inner in errors.items():
            yield from _flat(inner, path if name in WHOLE else (*path, str(name)))
    elif isinstance(errors, str):
        yield ".".join(path), str(errors)
    else:
        for index, inner in enumerate(errors):
            yield from _flat(inner, path if isinstance(inner, str) else (*path, str(index)))


def problem_of(error: BaseException) -> Problem | None:
    """None for a fault of the server's own."""
    if isinstance(error, Problem):
        return error
    if isinstance(error, Refused):
        return Problem(409, "refused", str(error), reasons=error.reasons)
    if isinstance(error, MeterError):
        return Problem(409, "refused", str(error), reasons=[str(error)])
    if isinstance(error, CaseError):
        return _by_field(error.problems)
    if isinstance(error, exceptions.ValidationError):
        return invalid(error.detail)
    # A row may be deleted between the look-up and the service's own reading of it.
    if isinstance(error, Http404 | ObjectDoesNotExist):
        return not_found()
    if isinstance(error, RequestDataTooBig):
        size = settings.DATA_UPLOAD_MAX_MEMORY_SIZE // 2**20
        return Problem(413, "too-large", _("A JSON body holds at most %(size)s MiB.") % {"size": size})
    if isinstance(error, SuspiciousOperation):
        return Problem(400, "invalid", str(error))
    if isinstance(error, exceptions.APIException):
        return Problem(error.status_code, CODES.get(error.status_code, "invalid"), str(error.detail))
    return None


def answer_error(error: Exception, context: Any) -> Response | None:
    if not (problem := problem_of(error)):
        return None
    return Response(
        problem.body, problem.status, headers={"WWW-Authenticate": "Bearer"} if problem.status == 401 else {}
    )
