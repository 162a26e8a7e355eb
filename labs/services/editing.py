"""Saving one row without overwriting someone else's change."""

import json
from collections.abc import Collection
from copy import deepcopy
from typing import Any

from django.db.models import Model
from django.utils.translation import gettext as _

from labs.errors import Refused
from labs.models import writing
from labs.security.keys import keyed_hash


class Conflict(Refused):
    def __init__(self, stored: Model) -> None:
        self.stored = stored
        super().__init__(
            _(
                "Someone else changed this while you were editing, so nothing was saved. "
                "Check the marked fields, and save again to keep what the form shows."
            )
        )


def values_of(row: Model) -> dict[str, Any]:
    return {field.name: deepcopy(getattr(row, field.attname)) for field in row._meta.concrete_fields}


def version_of(values: dict[str, Any], watched: Collection[str]) -> str:
    values = {name: value for name, value in values.items() if name in watched}
    return keyed_hash("row-version", json.dumps(values, sort_keys=True, default=str).encode())[:20]


def save_row(
    row: Model, changed: Collection[str], *, version: str | None = None, watched: Collection[str] = ()
) -> None:
    """Create the row, or write its `changed` fields if the `watched` ones are still as `version` says."""
    with writing():
        if row._state.adding:
            row.save()
            return
        stored = type(row)._default_manager.filter(pk=row.pk).first()
        if stored is None:
            raise Refused(_("Someone else deleted this while you were editing."))
        # A form sent twice finds its own values stored, which is no conflict.
        accepted = (version, version_of(values_of(row), watched))
        if version is not None and version_of(values_of(stored), watched) not in accepted:
            raise Conflict(stored)
        row.save(update_fields=changed)
