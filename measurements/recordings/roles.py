"""The roles that a lab has given to labels in its tables, and a table's outline as it is kept and shown."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict
from typing import Any

from measurements.meters import Line, Outline
from measurements.meters.roles import words
from measurements.models import ColumnMapping

# The lab's answers hold in any table, so they are kept under a signature that no set of headers has.
SIGNATURE = "roles"
MAX_LABELS = 2000
# Of a long log only the top is kept, and the rows that are not plain readings.
TOP_ROWS = 25
MAX_TEXT = 80


def remembered() -> dict[str, str]:
    kept = ColumnMapping.objects.filter(signature=SIGNATURE).first()
    return kept.mapping.get("roles", {}) if kept else {}


def remember(name: str, roles: Mapping[str, str], forget: Iterable[str] = ()) -> None:
    """Call inside `writing()`. Past the limit the oldest answers give way."""
    before, dropped = remembered(), {*forget, *roles}
    merged = [*(item for item in before.items() if item[0] not in dropped), *roles.items()][-MAX_LABELS:]
    if dict(merged) != before:
        kept = ColumnMapping.objects.filter(signature=SIGNATURE).first() or ColumnMapping(signature=SIGNATURE)
        kept.name, kept.mapping = name, {"roles": dict(merged)}
        kept.save()


def lasting(line: Line, role: str) -> dict[str, str]:
    """What an answer teaches about other tables.

    Leaving out one bad reading teaches nothing. Nor does a change to "Точка 2", "Кухня", "Ночь" or "Lэкв", which the
    next table will use for readings again.
    """
    is_one_off = line.role in ("reading", "background") and role == "ignore" and line.why != "remembered"
    is_numbered = any(word.isdecimal() for word in line.label_key.split())
    is_usual = is_numbered or line.why == "level" or words.is_place(line.label) or words.period_of(line.label)
    return {} if not line.label_key or is_one_off or (line.role == "reading" and is_usual) else {line.label_key: role}


def as_json(outline: Outline) -> dict[str, Any]:
    """`rows` are lines with their `cells`. `cut` says that the file has more."""
    rows = [
        asdict(line) | {"cells": [text[:MAX_TEXT].replace("\0", "") for text in cells]}
        for index, (line, cells) in enumerate(zip(outline.rows, outline.cells, strict=True))
        if any(cells) and (not outline.cut or index < TOP_ROWS or line.role != "reading")
    ]
    columns = [asdict(line) for line in outline.columns]
    for line in (*rows, *columns):
        line |= {name: line[name].replace("\0", "") for name in ("label", "group")}
    return {"rows": rows, "columns": columns, "cut": outline.cut}


def lines_in(outline: Mapping[str, Any] | None) -> list[Line]:
    found = [*outline["rows"], *outline["columns"]] if outline else []
    return [Line(**{name: value for name, value in item.items() if name != "cells"}) for item in found]
