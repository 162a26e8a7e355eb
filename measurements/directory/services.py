"""Writes to the directory. The forms beside this module validate what these functions are given."""

import json
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from django.db.models import Model
from django.utils import timezone
from django.utils.translation import gettext as _

from labs.errors import Refused
from labs.models import Member, StoredFile, writing
from labs.security.keys import keyed_hash
from labs.services.editing import values_of, version_of
from measurements.models import Instrument, LimitSet, Site, Verification

LIMIT_SET_FIELDS = ["name", "document", "valid_from", "valid_until"]


def name_key(text: str) -> str:
    """What is left of a name once case, spaces, quotes and dashes are set aside."""
    return re.sub(r"[\W_]", "", text.casefold().replace("ё", "е"))


def set_archived(row: Site | Instrument | LimitSet, archived: bool) -> None:
    row.archived = archived
    row.save(update_fields=["archived"])


def rows_version(*tables: Iterable[Model]) -> str:
    content = [[values_of(row) for row in table] for table in tables]
    return keyed_hash("rows-version", json.dumps(content, sort_keys=True, default=str).encode())[:20]


def set_rows(table: Any, rows: Iterable[dict[str, Any]]) -> None:
    """Make a related manager's rows these. One that gives the `id` of a stored row keeps it: sessions refer to it."""
    with writing():
        stored = {row.pk: row for row in table.order_by("id")}
        for given in rows:
            values = {name: value for name, value in given.items() if name != "id"}
            row = stored.pop(given.get("id"), None)
            if row is None:
                table.create(**values)
            elif changed := [name for name, value in values.items() if getattr(row, name) != value]:
                for name in changed:
                    setattr(row, name, values[name])
                row.save(update_fields=changed)
        for row in stored.values():
            row.delete()


def set_plan(site: Site, plan: StoredFile | None) -> None:
    """The scale and the points' places belong to the old picture, and go with it."""
    with writing():
        if plan:
            plan.save()
        site.plan, site.plan_scale = plan, None
        site.save(update_fields=["plan", "plan_scale"])
        for point in site.points.exclude(x=None):
            point.x = point.y = None
            point.save(update_fields=["x", "y"])


def instrument_key(model: str, serial: str) -> tuple[str, str]:
    return name_key(model), name_key(serial)


def check_instrument(instrument: Instrument) -> None:
    """Refuse a second record of one instrument, and a new kind for one that sessions use. Call it in `writing()`."""
    for other in Instrument.objects.only("model", "serial", "kind", "archived"):
        if other.pk == instrument.pk:
            if other.kind != instrument.kind and other.sessions.exists():
                raise Refused(_("The kind of an instrument cannot change once it has been used in measurements."))
        elif instrument_key(other.model, other.serial) == instrument_key(instrument.model, instrument.serial):
            raise Refused(already_there(other))


def already_there(row: Any) -> str:
    message = _("“%(name)s” is already in the archive.") if row.archived else _("“%(name)s” is already on the list.")
    return message % {"name": row}


def check_verification(verification: Verification) -> None:
    twins = verification.instrument.verifications.filter(number=verification.number, valid_from=verification.valid_from)
    if twins.exclude(pk=verification.pk).exists():
        raise Refused(_("This certificate has already been entered."))


def check_limit_set_name(name: str, own_id: int | None = None) -> None:
    """An engineer tells sets apart by name alone."""
    for other in LimitSet.objects.all():
        if other.pk != own_id and other.name.casefold() == name.casefold():
            raise Refused(already_there(other))


def limits_version(limit_set: LimitSet) -> str:
    """Changes with anything that a confirmation vouches for. Prefetched rows count as they were fetched."""
    details = version_of(values_of(limit_set), LIMIT_SET_FIELDS)
    return details + rows_version(limit_set.rows.all(), limit_set.adjustments.all())


@contextmanager
def changing_limits(limit_set: LimitSet) -> Iterator[None]:
    """Wraps every write to a limit set, its rows or its adjustments: a real change clears the confirmation."""
    with writing():
        before = LimitSet.objects.filter(pk=limit_set.pk).first()
        version = before and limits_version(before)
        yield
        after = LimitSet.objects.get(pk=limit_set.pk)
        if after.confirmed_at and limits_version(after) != version:
            after.confirmed_by = after.confirmed_at = None
            after.save(update_fields=["confirmed_by", "confirmed_at"])


def confirm_limits(limit_set: LimitSet, supervisor: Member, seen_version: str) -> None:
    """`seen_version` is the `limits_version` of what the supervisor checked."""
    if not supervisor.is_supervisor:
        raise Refused(_("Only a supervisor can confirm limits."))
    with writing():
        stored = LimitSet.objects.get(pk=limit_set.pk)
        if limits_version(stored) != seen_version:
            raise Refused(_("The limits changed after you opened them. Check them again, then confirm."))
        if not stored.rows.exists():
            raise Refused(_("The set has no rows to confirm."))
        if not stored.confirmed_at:
            stored.confirmed_by, stored.confirmed_at = supervisor, timezone.now()
            stored.save(update_fields=["confirmed_by", "confirmed_at"])
