"""Norsonic Nor145 workbook: a profile, with a row for each period, or the global values and their spectrum."""

import re

from measurements.i18n import gettext as _
from measurements.meters.errors import AmbiguousError
from measurements.meters.layout import Column, Table, columns_named, find_row, value_after
from measurements.meters.notices import Notice
from measurements.meters.options import Options
from measurements.meters.quantities import centre_of
from measurements.meters.sheet import Sheet, cell

_LEVEL_HEADER = r"L\w+ .*\[dB\]"
_BAND_HEADER = r"Band \((1/[13])\)"


def describe(sheets: list[Sheet], options: Options) -> Table | None:
    tables = [table for sheet in sheets if (table := _profile(sheet))]
    summaries = [table for sheet in sheets if (table := _global(sheet))]
    if tables and not _has_bands(tables[0]):
        tables[0].notices += [Notice("unread_bands", {"sheet": t.sheet.name}) for t in summaries if _has_bands(t)]
    tables = tables or summaries
    if len(tables) > 1:
        tables[0].question = AmbiguousError(
            "sheet",
            _("Several sheets hold levels: %(sheets)s. Choose one.")
            % {"sheets": ", ".join(f"«{table.sheet.name}»" for table in tables)},
        )
    return tables[0] if tables else None


def _has_bands(table: Table) -> bool:
    return any(centre_of(column.meaning) for column in table.columns)


def _profile(sheet: Sheet) -> Table | None:
    """The time has no header, and stands before the markers or the levels.

    The "f" of "Lfeq" and "LfFmax" means a band, not Fast.
    """
    header = find_row(sheet, _LEVEL_HEADER)
    if header is None or (header != find_row(sheet, "Markers") and header - 1 != find_row(sheet, "Profile")):
        return None
    headers = sheet.head[header]
    time = next(i for i, text in enumerate(headers) if re.fullmatch(f"(?i)Markers|{_LEVEL_HEADER}", text)) - 1
    if time < 0 or headers[time]:
        return None
    named = columns_named([re.sub(r"^Lf", "L", text) if index > time else "" for index, text in enumerate(headers)])
    columns = [
        Column(text) if column.name and column.name.extra else Column(text, column.meaning, column.name)
        for text, column in zip(headers, named, strict=True)
    ]
    columns[time] = Column("", "time")
    return Table(sheet, header + 1, columns, "norsonic", stamps="start", day_first=True)


def _global(sheet: Sheet) -> Table | None:
    if find_row(sheet, "Name", "Global.*") is None or not value_after(sheet, "Start Time"):
        return None
    values = {name: value_after(sheet, name) for name in ("Start Time", "Duration")}
    width, leq, rows = "", 0, []
    for number, row in enumerate(sheet.head, 1):
        name = cell(row, 0)
        if found := re.fullmatch(_BAND_HEADER, name):
            width, leq = found[1], next((i for i, text in enumerate(row) if re.match(r"Lf?eq\b", text)), 0)
        elif leq and name.endswith("Hz"):
            values[f"{width} Leq {name}"] = cell(row, leq)
        elif re.fullmatch(r"L[ACZ][SFI]?(eq|max|min)", name):
            values.setdefault(name, cell(row, 1))
            rows.append(number)
    rebuilt = Sheet.of_rows([list(values), list(values.values())], sheet.name)
    return Table(rebuilt, 1, columns_named(list(values)), "norsonic", "start", day_first=True, origins=rows[:1] or [1])
