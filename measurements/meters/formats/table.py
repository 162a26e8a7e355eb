"""Any other table: found by its header, with the readings down the page or across it."""

import re
from itertools import islice

import numpy as np

from measurements.i18n import gettext as _
from measurements.meters import cells
from measurements.meters.errors import AmbiguousError
from measurements.meters.layout import A_MARK, Table, is_data, tables_in, weighting_column
from measurements.meters.log import to_datetime
from measurements.meters.names import fold, pattern
from measurements.meters.notices import Notice, about, no_levels
from measurements.meters.options import Options
from measurements.meters.quantities import centre_of, is_level
from measurements.meters.reshape import by_quantity, turned
from measurements.meters.shared_cells import with_cells_split
from measurements.meters.sheet import Sheet

_SERIAL = re.compile(
    r"(?i)(?:serial(?: n\w*\.?)?|s/n|(?:зав\.|заводской|серийный) ?(?:no|номер))[\s:#]*([\w-]*\d[\w-]*)"
)
_WEIGHTED = pattern(r"\b[ac][ -]weight|weighting\W+[ac]\b|(коррекци|корректиров|взвеш)\w*\W+(по )?[ac]\b|спектр.*дба")
_NOT_A = pattern(r"\b[cz][ -]weight|weighting\W+([cz]|lin)\b|(коррекци|взвеш)\w*\W+(по )?([cz]|лин)\b|\b(dbc|дбс)\b")
_MAX_CANDIDATES = 20


def describe(sheets: list[Sheet], options: Options) -> Table:
    tables = [table for sheet in sheets if (table := _best(sheet, options))]
    if not tables:
        raise no_levels(about("struck_cells", np.array(sheets[0].struck_rows)))
    with_levels = [table for table in tables if table.has_levels]
    table = with_levels[0] if with_levels else max(tables, key=_length)
    if len(with_levels) > 1:
        table.question = AmbiguousError(
            "sheet",
            _("Several sheets hold levels: %(sheets)s. Choose one.")
            % {"sheets": ", ".join(f"«{table.sheet.name}»" for table in with_levels)},
        )
    return table


def _best(sheet: Sheet, options: Options) -> Table | None:
    found = list(islice(tables_in(sheet, options.first_row), _MAX_CANDIDATES))
    found[:] = map(with_cells_split, found)
    named = [table for table in found if _holds_levels(table)]
    table = turned(sheet, only_bands=bool(named)) if options.first_row is None else None
    if table is None and named:
        table = named[0]
        others = [other for other in named[1:] if _differs(other, table)]
        if others:
            table.question = AmbiguousError(
                "first_row",
                _("Another table with other columns begins in row %(row)s. Give the first row of the one to read.")
                % {"row": others[0].first + 1},
            )
        elif options.first_row:
            following = (t for t in tables_in(sheet) if t.first > table.first and _holds_levels(t))
            if other := next((t for t in following if _differs(t, table)), None):
                last = max((i for i in range(table.first, other.first) if is_data(sheet.head[i])), default=table.first)
                table.sheet = Sheet.of_rows(sheet.head[: last + 1], sheet.name)
    if table is None:
        table = max(found, key=_length, default=None)
    if table is None:
        return None
    above = sheet.head[: table.first if table.header is not None else found[0].first if found else 0]
    table = by_quantity(table)
    _read_title(table, " ".join(text for row in above for text in row if text), options)
    return table


def _holds_levels(table: Table) -> bool:
    return any(
        is_level(column.meaning) and any(map(cells.level, table.sample(index)))
        for index, column in enumerate(table.columns)
    ) or (table.has_levels and _length(table) > 3)


def _differs(other: Table, table: Table) -> bool:
    """Whether a later header begins another table. A subheading that only speaks of the same levels does not."""
    headers = [column for column in other.columns if column.header]
    if len(headers) == 1 and headers[0].meaning in {"LA", *(meaning for _index, meaning in _meanings(table))}:
        return _meanings(other) != _meanings(table) and not (headers[0].name and headers[0].name.extra)
    return _meanings(other) != _meanings(table)


def _meanings(table: Table) -> list[tuple[int, str]]:
    return [(index, column.meaning) for index, column in enumerate(table.columns) if is_level(column.meaning)]


def _length(table: Table) -> int:
    rows = table.sheet.head[table.first :]
    return next((count for count, row in enumerate(rows) if any(row) and not is_data(row)), len(rows))


def _read_title(table: Table, title: str, options: Options) -> None:
    if serial := _SERIAL.search(title):
        table.serial_number = serial[1]
    dates = re.findall(r"\b(?:\d\d?\.\d\d\.\d{4}|\d{4}[-/]\d\d[-/]\d\d)\b", title)
    days = {day for text in dates if (day := cells.stamp(text).day) >= 0}
    clocks = [table.sample(index)[:3] for index, column in enumerate(table.columns) if column.meaning == "time"]
    is_dated = any(column.meaning == "date" for column in table.columns) or any(
        cells.stamp(text).day >= 0 or ":" not in text for sample in clocks for text in sample
    )
    if len(days) == 1 and clocks and not is_dated and not options.date:
        table.day_s = days.pop()
        table.notices.append(Notice("date_from_title", {"date": f"{to_datetime(table.day_s):%d.%m.%Y}"}))
    unstated = any(c.name and centre_of(c.meaning) and not c.name.weighting for c in table.columns)
    pieces = [fold(title[start:]) for start in range(0, min(len(title), 9000), 300)]
    vague = [
        c.header for c in table.columns if c.name and is_level(c.meaning) and not (c.name.weighting or c.name.centre)
    ]
    if vague and not options.columns and any(map(_NOT_A.search, pieces)):
        table.question = AmbiguousError(
            "columns",
            _("The title mentions a weighting other than A. Say what the column “%(column)s” means.")
            % {"column": vague[0]},
        )
    hinted = any(map(_WEIGHTED.search, pieces)) and "other_weighting" not in table.other_rows.values()
    marks = None if table.other_rows else weighting_column(table)
    if unstated and not options.band_weighting and marks is not None and re.match(A_MARK, table.sample(marks)[0]):
        table.question = AmbiguousError(
            "band_weighting", _("The rows mention a frequency weighting. Say whether the bands are weighted.")
        )
    if unstated and hinted and not options.band_weighting:
        table.question = AmbiguousError(
            "band_weighting", _("The title mentions a frequency weighting. Say whether the bands are weighted.")
        )
