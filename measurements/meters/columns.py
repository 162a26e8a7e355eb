"""Lays a user's mapping over the guessed columns, and leaves one column for each meaning."""

import hashlib
import re
from collections import defaultdict
from dataclasses import replace

from measurements.i18n import gettext as _
from measurements.meters import cells
from measurements.meters.errors import AmbiguousError
from measurements.meters.layout import Column, Table
from measurements.meters.lines import COUNTED, Tag
from measurements.meters.names import fold, is_not_measured
from measurements.meters.notices import Notice
from measurements.meters.options import FLAG_ROLES, Options
from measurements.meters.quantities import band_name, centre_of, is_level


def signature(table: Table) -> str:
    headers = "\n".join(fold(column.header) for column in table.columns)
    return hashlib.sha256(headers.encode()).hexdigest()[:32] if headers.strip() else ""


def apply_mapping(table: Table, options: Options) -> None:
    columns = table.columns
    if options.band_weighting:
        for index, column in enumerate(columns):
            if column.name and centre_of(column.meaning) and not column.name.weighting:
                columns[index] = replace(column, meaning=band_name(column.name.centre, options.band_weighting))
    chosen = {_index(columns, key): meaning for key, meaning in options.columns.items()}
    chosen = {index: "time" if meaning == "clock" else meaning for index, meaning in chosen.items()}
    for index, column in enumerate(columns):
        if index in chosen:
            columns[index] = replace(column, meaning=chosen[index], name=None, tag=Tag(why="answered"))
        elif column.meaning in chosen.values() and column.meaning not in FLAG_ROLES:
            columns[index] = replace(column, meaning="ignore", name=None, tag=Tag(why="answered"))


def _index(columns: list[Column], key: str) -> int:
    """A key is a header, or `#` and a position counted from 1."""
    named = [index for index, column in enumerate(columns) if fold(column.header) == fold(cells.clean(key))]
    if len(named) == 1:
        return named[0]
    if not named and re.fullmatch(r"#?[0-9]{1,5}", key) and 1 <= int(key.lstrip("#")) <= len(columns):
        return int(key.lstrip("#")) - 1
    raise AmbiguousError(
        "columns", _("The mapping's column “%(column)s” is not one column of this table.") % {"column": key}
    )


def choose(table: Table) -> None:
    """Where two columns mean the same, a meter's own format takes the plainer name, and a free table asks."""
    columns = table.columns
    if len({column.name.width for column in columns if column.name and centre_of(column.meaning)} - {""}) > 1:
        columns[:] = [_unread(c) if c.name and c.name.width == "octave" else c for c in columns]
    rivals = defaultdict(list)
    for index, column in enumerate(columns):
        if column.meaning not in {"ignore", *FLAG_ROLES}:
            rivals[column.meaning, column.tag.series].append(index)
    side_by_side = len({column.tag.series for column in columns if column.tag.role in COUNTED})
    for (meaning, _series), indices in rivals.items():
        if meaning in {"time", "date"} and len(indices) == side_by_side > 1:
            # Blocks side by side each have a clock, and no one of them times the others.
            columns[:] = [_unread(column) if at in indices else column for at, column in enumerate(columns)]
            continue
        best, *others = sorted(indices, key=lambda index: _rank(table, index))
        for other in others:
            equal = _rank(table, other)[:2] == _rank(table, best)[:2]
            if table.format == "table" and meaning != "label" and equal and table.sample(other) != table.sample(best):
                raise AmbiguousError(
                    "columns",
                    _("Columns %(first)s and %(second)s both look like %(meaning)s. Choose which to read.")
                    % {"first": _title(table, best), "second": _title(table, other), "meaning": meaning},
                )
            columns[other] = _unread(columns[other])
    if unsaid := [i for i, column in enumerate(columns) if column.tag.role == "reading" and not column.tag.quantity]:
        raise AmbiguousError(
            "columns", _("Say which level the column %(column)s holds.") % {"column": _title(table, unsaid[0])}
        )
    if not table.has_levels:
        raise AmbiguousError(
            "columns",
            _("No column of sound levels was recognised among: %(columns)s. Say what the columns mean.")
            % {"columns": ", ".join(_title(table, index) for index in range(min(len(columns), 12)))},
        )


def _unread(column: Column) -> Column:
    tag = replace(column.tag, role="ignore", why="rival") if column.tag.role in COUNTED else column.tag
    return replace(column, meaning="ignore", name=None, tag=tag)


def _rank(table: Table, index: int) -> tuple[bool, bool, int]:
    name = table.columns[index].name
    vague = name is not None and not name.weighting and not name.centre
    return not table.sample(index), vague, name.extra if name else 0


def _title(table: Table, index: int) -> str:
    return f"#{index + 1} «{table.columns[index].header[:60]}»"


def naming_notices(table: Table, options: Options) -> list[Notice]:
    notices, unread = [], []
    for index, column in enumerate(table.columns):
        name = column.name
        if column.tag.why == "assumed":
            notices.append(Notice("level_assumed", {"column": column.header, "quantity": column.meaning}))
        elif name and is_level(column.meaning) and not (name.centre or name.weighting or name.implies_a):
            notices.append(Notice("weighting_assumed", {"column": column.header, "quantity": column.meaning}))
        is_in_decibels = re.search(r"(?i)\b(db|дб)|hz|гц", column.header) and column.tag.role == "label"
        if column.tag.why in {"unnamed", "rival"} and column.tag.role == "ignore" and table.sample(index):
            unread.append(_title(table, index))
        elif is_in_decibels and column.meaning == "ignore" and not is_not_measured(column.header):
            has_figures = any(text[:1].isdigit() for text in table.sample(index))
            if has_figures:
                unread.append(_title(table, index))
    if unread and table.format == "table" and not options.columns:
        notices.append(Notice("unread_columns", {"columns": ", ".join(unread[:12])}))
    return list({repr(notice): notice for notice in notices}.values())
