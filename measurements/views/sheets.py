"""The exchange between a sheet's page and the server, for any row that has a sheet."""

from collections.abc import Callable
from typing import Any, TypeVar

from django.http import Http404, JsonResponse
from django.utils.translation import gettext as _
from pydantic import BaseModel, Field, ValidationError

from labs.access import MemberRequest
from labs.errors import Refused
from labs.models import AuditRecord
from measurements.entry.engine.page import Evaluation, state
from measurements.entry.saving import MAX_CELLS, Change, save_cells
from measurements.models import Sheeted

S = TypeVar("S", bound=Sheeted)


class Sync(BaseModel):
    version: int
    changes: list[Change] = Field(default=[], max_length=MAX_CELLS)
    known: dict[str, str] = {}
    action: str = ""


def opening(request: MemberRequest, row: Any, evaluation: Evaluation, url: str) -> dict[str, Any]:
    """The context of templates/measurements/sheet/sheet.html."""
    drawn = state(evaluation, row.job.locked, {})
    return {
        "sections": drawn["sections"].values(),
        "summary": drawn["lives"]["summary"],
        "job_store": store_prefix(request, row.job_id),
        "start": {
            "url": url,
            "member": request.user.pk,
            "store": f"{store_prefix(request, row.job_id)}{row._meta.model_name}-{row.pk}/",
            "version": row.version,
            "values": row.values,
            "errors": drawn["errors"],
            "marks": drawn["marks"],
            "locked": row.job.locked,
        },
    }


def store_prefix(request: MemberRequest, job_id: int) -> str:
    """Under this prefix the browser keeps what it has not saved yet."""
    return f"noiselab/{request.user.pk}/{job_id}/"


def is_someone_else(request: MemberRequest) -> bool:
    """Another member has logged in in this browser since the page was made: what it sends is not theirs."""
    return request.headers.get("X-Member", str(request.user.pk)) != str(request.user.pk)


def sync(request: MemberRequest, model: type[S], pk: int, evaluate: Callable[[S], Evaluation]) -> JsonResponse:
    if is_someone_else(request):
        return JsonResponse({"error": "login"}, status=401)
    try:
        asked = Sync.model_validate_json(request.body)
        row, conflicts, changed = save_cells(model, pk, asked.changes)
    except ValidationError as error:
        return JsonResponse({"error": str(error)}, status=400)
    except model.DoesNotExist:
        raise Http404 from None
    except Refused as refusal:
        return JsonResponse({"error": str(refusal)}, status=409)

    evaluation, locked = evaluate(row), row.job.locked  # type: ignore[attr-defined]
    answer = {**state(evaluation, locked, asked.known), "version": row.version, "locked": locked}
    if asked.version != row.version - changed or conflicts:
        answer["values"] = row.values
    answer["conflicts"] = [_conflict(row, change, evaluation) for change in conflicts]
    if asked.action and not locked:
        answer |= _act(evaluation, asked.action)
    return JsonResponse(answer, json_dumps_params={"ensure_ascii": False})


def _conflict(row: Any, change: Change, evaluation: Evaluation) -> dict[str, str]:
    cells = evaluation.sheet.cells
    recent = AuditRecord.objects.filter(job_id=row.job_id, object_id=row.pk, object_type=row._meta.label_lower)
    who = next((entry.actor_name for entry in recent.order_by("-id")[:200] if change.key in entry.changes), "")
    empty = _("(empty)")
    message = _("%(field)s: %(who)s has saved “%(theirs)s”, and you typed “%(yours)s”.") % {
        "field": cells.label(change.key),
        "who": who.partition(" <")[0] or _("Another editor"),
        "theirs": cells.shown(change.key, row.values.get(change.key, "")) or empty,
        "yours": cells.shown(change.key, change.text) or empty,
    }
    return {"key": change.key, "message": message}


def _act(evaluation: Evaluation, action: str) -> dict[str, Any]:
    button = evaluation.sheet.button(action)
    try:
        return {"set": dict(button.act()) if button else {}}
    except Refused as refusal:
        return {"refusal": str(refusal)}
