"""Audit records as labelled rows of old and new values."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any

from django.db import models
from django.utils import timezone
from django.utils.functional import Promise
from django.utils.translation import gettext as _

from labs.models import AuditRecord
from labs.models.base import HIDDEN
from measurements.acoustics.rounding import format_given
from measurements.directory.limit_forms import LEVEL_KEYS, level_label
from measurements.entry.registry import method_choices
from measurements.models import LimitRow, MethodSettings, Session
from measurements.models.recording import ImportedReading, Recording
from protocols.failures import in_readers_language
from protocols.models import Protocol, Signature
from protocols.trail import imports, labels
from protocols.trail.sheets import Sheets, differing

Row = tuple[str, str, str]
WITH_CELLS = (Protocol, Session, MethodSettings)
# A row with one of these fields makes sense only beside the name of what it belongs to.
PARENTS = ("limit_set", "instrument", "site")


@dataclass(frozen=True)
class Entry:
    """`rows` holds label, old value and new value. `protocol` is None once a draft has been deleted."""

    record: AuditRecord
    action: str
    subject: str
    rows: list[Row]
    protocol: Protocol | None

    @property
    def has_old(self) -> bool:
        return self.record.action in ("changed", "typed", "deleted", "numbering")


def read(records: Iterable[AuditRecord]) -> list[Entry]:
    records, reader = list(records), _Reader()
    jobs = {each.job_id for each in records if each.job_id}
    protocols = {each.job_id: each for each in Protocol.objects.filter(job__in=jobs).only("job", "number")}
    return [
        Entry(
            each,
            str(labels.ACTIONS.get(each.action) or labels.in_plain_words(each.action)),
            reader.subject(each),
            list(reader.rows(each)),
            protocols.get(each.job_id or 0),
        )
        for each in records
    ]


class _Reader:
    def __init__(self) -> None:
        self.models, self.kinds, self.sheets = labels.audited_models(), dict(labels.kinds()), Sheets()
        self.methods = {name: str(title) for name, title in method_choices()}
        self.found: dict[tuple[Any, int], Any] = {}

    def subject(self, entry: AuditRecord) -> str:
        model = self.models.get(entry.object_type)
        kind = self.kinds.get(entry.object_type) or labels.in_plain_words(entry.object_type)
        if model is Protocol:
            return str(self._row(model, entry.object_id) or entry.object_name)
        name = self.methods.get(entry.object_name, entry.object_name) if model is MethodSettings else entry.object_name
        parent = next((name for name in PARENTS if name in _fields(model)), None)
        if parent and (row := self._row(model, entry.object_id)):
            name += f" — {getattr(row, parent)}"
        return f"{kind}: {name}"

    def rows(self, entry: AuditRecord) -> Iterator[Row]:
        model = self.models.get(entry.object_type)
        fields = _fields(model)
        changes = {} if entry.action == "typed" else entry.changes
        # In the model's order: PostgreSQL does not keep that of JSON keys.
        for name in sorted(changes, key=lambda name: ([*fields, name].index(name), name)):
            field, (old, new) = fields.get(name), changes[name]
            if model is LimitRow and name == "levels":
                levels = differing(old, new)
                for key in sorted(levels, key=lambda key: [*LEVEL_KEYS, key].index(key)):
                    yield level_label(key), _plain(levels[key][0]), _plain(levels[key][1])
            elif model is Signature and name == "signers":
                yield _label(name, field), _signers(old), _signers(new)
            elif name in ("mapping", "answers"):
                yield from ((label, _plain(was), _plain(now)) for label, was, now in imports.answer_pairs(old, new))
            elif model in (Recording, ImportedReading) and name in ("exclusions", "cells", "start_s", "end_s"):
                yield _label(name, field), self._imported(entry, name, old), self._imported(entry, name, new)
            elif name == "failure":
                yield _label(name, field), _cause(old), _cause(new)
            elif name == "method":
                yield _label(name, field), self.methods.get(old, old or ""), self.methods.get(new, new or "")
            elif not (name == "values" and model in WITH_CELLS):
                yield _label(name, field), self._value(field, old), self._value(field, new)
        if model in WITH_CELLS:
            yield from self.sheets.rows(entry)

    def _imported(self, entry: AuditRecord, name: str, value: Any) -> str:
        if name == "cells":
            return imports.imported_text(value)
        recording = self._row(self.models[entry.object_type], entry.object_id)
        if name != "exclusions":
            named = next(filter(None, entry.changes.get("recording", ())), None)
            recording = self._row(Recording, named or getattr(recording, "recording_id", 0))
        timing = recording.facts.get("timing") if recording else None
        if name == "exclusions":
            return imports.exclusions_text(timing, value)
        return imports.time_text(timing, value, is_end=name == "end_s")

    def _value(self, field: Any, value: Any) -> str:
        if field is None or value in (None, "", HIDDEN):
            return _plain(value)
        if field.is_relation and isinstance(value, int):
            return str(self._row(field.related_model, value) or _("Deleted record %(id)s") % {"id": value})
        if field.choices:
            return str(dict(field.flatchoices).get(value, value))
        if isinstance(field, models.DateTimeField):
            return f"{timezone.localtime(datetime.fromisoformat(value)):%d.%m.%Y %H:%M}"
        if isinstance(field, models.DateField):
            return f"{date.fromisoformat(value):%d.%m.%Y}"
        return _plain(value)

    def _row(self, model: Any, pk: int) -> Any:
        if (model, pk) not in self.found:
            self.found[model, pk] = model.objects.filter(pk=pk).first()
        return self.found[model, pk]


def _fields(model: Any) -> dict[str, Any]:
    return {field.name: field for field in model._meta.concrete_fields} if model else {}


def _label(name: str, field: Any) -> str:
    if field and isinstance(field.verbose_name, Promise):
        return str(field.verbose_name)
    return str(labels.FIELDS.get(name) or labels.in_plain_words(field.verbose_name if field else name))


def _cause(failure: str | None) -> str:
    return str(in_readers_language(failure)) if failure else ""


def _signers(signers: list[dict[str, Any]] | None) -> str:
    return "\n".join(f"{signer['subject']} ({signer['serial']})" for signer in signers or [])


def _plain(value: Any) -> str:
    match value:
        case None:
            return ""
        case bool():
            return _("yes") if value else _("no")
        case float():
            return format_given(value)
        case list():
            return "; ".join(map(_plain, value))
        case dict():
            return "; ".join(f"{labels.in_plain_words(key)}: {_plain(item)}" for key, item in value.items())
    return str(value)
