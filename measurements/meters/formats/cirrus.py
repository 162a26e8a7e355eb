"""Cirrus NoiseTools CSV: a time history, one spectrum, or a summary of names and values."""

import re

from measurements.meters.layout import Column, Table, columns_named, find_row
from measurements.meters.names import level_name
from measurements.meters.options import Options
from measurements.meters.sheet import Sheet, cell

_BAND = re.compile(r"[\d.,]+k?Hz")
_LEVEL = re.compile(r"L[ACZ]\w*")


def describe(sheets: list[Sheet], options: Options) -> Table | None:
    sheet = sheets[0]
    header = sheet.head[0] if sheet.head else []
    if header[:2] == ["Date", "Time"]:
        return _history(sheet)
    # A spreadsheet may have added a title or empty cells.
    if (top := find_row(sheet, "Band|Type", "Value")) is None:
        return None
    names = [text.title() for text in sheet.head[top] if text]
    is_spectrum = names[:2] == ["Band", "Value"] and set(names[2:]) <= {"A", "C"}
    if (is_spectrum or names == ["Type", "Value"]) and any(cell(row, 1).endswith(" dB") for row in sheet.head):
        return _summary(sheet, top)
    return None


def _columns(names: list[str]) -> list[Column]:
    # Takt maxima and the like have more in their names than a level's.
    return [Column(c.header) if c.name and c.name.extra else c for c in columns_named(names)]


def _history(sheet: Sheet) -> Table | None:
    """NoiseTools quotes every cell, and writes "Max" and "Peak" with a capital."""
    names = sheet.head[0][2:]
    sheet.file.seek(0)
    is_quoted = b'"Date"' in sheet.file.read(16)
    is_own = all(_BAND.fullmatch(name) or _LEVEL.fullmatch(name) for name in names)
    is_marked = any(name.endswith(("Max", "Min", "Peak", "Hz")) for name in names)
    # Whole seconds have no fraction, and the others two digits.
    is_marked |= {len(cell(row, 1)) for row in sheet.head[1:] if any(row)} == {len("10:00:00"), len("10:00:00.06")}
    if is_quoted and is_own and is_marked:
        table = Table(sheet, 1, _columns(sheet.head[0]), "cirrus", stamps="start")
        table.day_first = len(sheet.head) > 1 and _is_day_first(cell(sheet.head[1], 0))
        return table
    return None


def _is_day_first(date: str) -> bool:
    """Exports with dashes in their dates put the day first. With slashes, either order is in use."""
    return "/" not in date


def _summary(sheet: Sheet, top: int) -> Table | None:
    """ "Value" is unweighted. A summary lists the octaves and then the third octaves, which are the ones read."""
    values: dict[str, str] = {}
    bands: dict[str, str] = {}
    last_hz, rows = 0.0, []
    for number, row in enumerate(sheet.head[top + 1 :], top + 2):
        name = cell(row, 0)
        if _BAND.fullmatch(name) and (found := level_name(name)) and found.centre:
            if float(found.centre) <= last_hz:
                bands = {}
            bands[name], last_hz = cell(row, 1), float(found.centre)
        elif (name in {"Time", "Duration"} or _LEVEL.fullmatch(name)) and name not in values:
            values[name] = cell(row, 1)
        elif name in values:
            return None
        else:
            continue
        rows.append(number)
    values |= bands
    table = Table(Sheet.of_rows([list(values), list(values.values())], sheet.name), 1, _columns(list(values)), "cirrus")
    table.origins, table.stamps, table.day_first = rows[:1], "start", _is_day_first(values.get("Time", ""))
    return table if table.has_levels else None
