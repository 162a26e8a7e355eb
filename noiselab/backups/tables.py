"""Rows as JSON lines, exact and the same on both databases.

The models here are those of a migration state: they have no lab scope, no audit and no signals.
"""

import base64
import json
from collections.abc import Iterable, Iterator
from datetime import date, time, timedelta
from decimal import Decimal
from itertools import islice
from typing import Any
from uuid import UUID

from django.db import connection, connections
from django.db.migrations.state import ProjectState
from django.db.models import Field, JSONField, TextField
from django.db.models.functions import Cast
from django.utils.duration import duration_iso_string

BATCH = 500


def models_of(state: ProjectState) -> dict[str, Any]:
    models = state.apps.get_models(include_auto_created=True)
    return {model._meta.label_lower: model for model in models if model._meta.managed and not model._meta.proxy}


def fields_of(model: Any) -> dict[str, Field]:
    return {field.column: field for field in model._meta.local_concrete_fields if not field.generated}


def dump(model: Any) -> Iterator[bytes]:
    # A JSON column travels as its text, which keeps its numbers as written and tells NULL from `null`.
    columns = [
        Cast(field.attname, TextField()) if isinstance(field, JSONField) else field.attname
        for field in fields_of(model).values()
    ]
    for row in model._base_manager.order_by("pk").values_list(*columns).iterator(BATCH):
        yield json.dumps(row, default=_text).encode() + b"\n"


def load(model: Any, columns: list[str], lines: Iterable[bytes]) -> None:
    """Insert with plain SQL, since the ORM would stamp `auto_now` fields afresh."""
    database = connections[connection.alias]
    quote, fields = database.ops.quote_name, [fields_of(model)[column] for column in columns]
    names, places = ", ".join(map(quote, columns)), ", ".join(["%s"] * len(columns))
    rows = (
        [
            value if isinstance(field, JSONField) else field.get_db_prep_save(field.to_python(value), database)
            for field, value in zip(fields, json.loads(line), strict=True)
        ]
        for line in lines
    )
    with database.cursor() as cursor:
        while batch := list(islice(rows, BATCH)):
            cursor.executemany(f"INSERT INTO {quote(model._meta.db_table)} ({names}) VALUES ({places})", batch)


def _text(value: object) -> str:
    match value:
        case date() | time():
            return value.isoformat()
        case timedelta():
            return duration_iso_string(value)
        case Decimal() | UUID():
            return str(value)
        case bytes() | memoryview():
            return base64.b64encode(value).decode()
    raise TypeError(f"A backup cannot hold a {type(value).__name__}.")
