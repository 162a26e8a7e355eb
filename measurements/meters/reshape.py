"""Rebuilds a small table whose names run down the page as one with a reading in each row."""

import re
from dataclasses import replace
from functools import cache
from itertools import islice

from measurements.i18n import gettext as _
from measurements.meters import cells, limits
from measurements.meters.errors import MeterError
from measurements.meters.layout import Column, Table, columns_named, is_band_row, is_data, settle_by_content
from measurements.meters.names import Name, is_not_measured, level_name, role, settle_bands
from measurements.meters.quantities import CENTRES, centre_of, is_spectrum
from measurements.meters.sheet import Row, Sheet, cell

_LABEL_COLUMNS = 4
_OTHER_QUANTITY = re.compile(
    r"(L[ACZ]?[SFI]?(n? ?\d[\d.,]* ?%?|E|peak|pk)|(?i:slow|fast|imp(ulse)?|медленно|быстро|импульс))(,? .*)?"
)


def turned(sheet: Sheet, only_bands: bool) -> Table | None:
    """The table whose bands (or, unless `only_bands`, whose quantities) are listed in a column."""
    moved = _frequencies_first(sheet)
    return (moved is not sheet and _turned(moved, only_bands=True)) or _turned(sheet, only_bands)


def _turned(sheet: Sheet, only_bands: bool) -> Table | None:
    for label in range(_LABEL_COLUMNS):
        if not _may_list_levels([cell(row, label) for row in sheet.head if any(row[label + 1 :])]):
            continue
        rows = [
            index
            for index, row in enumerate(sheet.head)
            if any(cells.number(text) is not None for text in row[label + 1 :]) and not is_band_row(row[label + 1 :])
        ]
        names = dict(zip(rows, settle_bands([level_name(cell(sheet.head[i], label)) for i in rows]), strict=True))
        centres = [name.centre for name in names.values() if name and name.centre]
        others = [cell(sheet.head[index], label) for index in rows if names[index] is None]
        named = [index for index, name in names.items() if name]
        if is_spectrum(centres) and len(centres) > sum(map(bool, others)) / 2:
            if not sheet.is_short or len(set(centres)) < len(centres):
                return _pivot(sheet, label, named[0])
            return _turn(sheet, label, named)
        has_quantities = any(name and name.quantity and not name.centre for name in names.values())
        is_list_of_results = sum(map(cells.is_value, others)) < 2 and len(others) < 4 * len(named) + 4
        if has_quantities and is_list_of_results and sheet.is_short and not only_bands:
            return _turn(sheet, label, named)
    return None


def _may_list_levels(labels: list[str]) -> bool:
    """A quick look, so that an ordinary log is not searched cell by cell."""
    values = [text for text in labels[:80] if cells.is_value(text)]
    in_bands = sum(bool(level_name(text)) for text in values if ":" not in text)
    return len(values) < 20 or in_bands > len(values) / 3


def _pivot(sheet: Sheet, label: int, first: int) -> Table:
    """A row for each band of each spectrum. A spectrum ends where a band comes again."""
    header = next((row for row in reversed(sheet.head[:first]) if sum(map(bool, row)) > 1), [])
    keys = [i for i in range(len(header)) if i < label or (i > label and role(header[i]) not in {"", "frequency"})]
    values = [index for index in range(label + 1, max(len(header), label + 2)) if index not in keys]
    limits.check("rows", sheet.line_count, limits.MAX_PIVOT_ROWS)
    spectra: list[dict[str, Row]] = []
    origins: list[int] = []
    name_of = cache(level_name)
    for number, row in islice(enumerate(sheet.rows(), 1), first, None):
        name = name_of(cells.clean(cell(row, label)))
        if name and name.centre:
            if not spectra or name.centre in spectra[-1]:
                spectra.append({})
                origins.append(number)
            spectra[-1][name.centre] = row
    centres = [centre for centre in CENTRES if any(centre in spectrum for spectrum in spectra)]
    limits.check("columns", len(keys) + len(values) * len(centres), limits.MAX_COLUMNS)
    limits.check("levels", len(spectra) * len(values) * len(centres), limits.MAX_PIVOT_ROWS * 10)
    headers = [header[i] for i in keys] + [f"{cell(header, i)} {centre} Hz" for i in values for centre in centres]
    rows = (
        [cell(next(iter(spectrum.values())), i) for i in keys]
        + [cell(spectrum.get(centre, []), i) for i in values for centre in centres]
        for spectrum in spectra
    )
    table = Table(Sheet.of_rows([headers, *rows], sheet.name), 1, columns_named(headers), origins=origins)
    settle_by_content(table)
    return table


def _frequencies_first(sheet: Sheet) -> Sheet:
    """The same sheet with its column of frequencies moved to the left, where it is the last of a short table."""
    for row in sheet.head[:20] if sheet.is_short else ():
        filled = [index for index, text in enumerate(row) if text]
        if len(filled) > 1 and role(row[filled[-1]]) == "frequency" and role(row[filled[0]]) != "frequency":
            return Sheet.of_rows(([cell(row, filled[-1]), *row[: filled[-1]]] for row in sheet.head), sheet.name)
    return sheet


def _turn(sheet: Sheet, label: int, named: list[int]) -> Table:
    head = sheet.head
    top = named[0]
    while (
        top and named[0] - top < 8 and (any(head[top - 1][label + 1 :]) or (top == named[0] and not any(head[top - 1])))
    ):
        top -= 1
    above = [row for row in head[top : named[0]] if any(row)]
    timing = [row for row in above if role(cell(row, label)) not in {"", "frequency"} and is_data(row[label + 1 :])]
    titles = [row for row in above if row not in timing][-2:]
    body = timing + [row for row in head[named[0] :] if cell(row, label)]
    across = [
        index
        for index in range(label + 1, max(len(head[i]) for i in named))
        if any(cells.number(cell(head[i], index)) is not None for i in named)
    ]
    headers = ["", *(row[label] for row in body)]
    rows = [[" ".join(cell(row, i) for row in titles).strip(), *(cell(row, i) for row in body)] for i in across]
    columns = columns_named(headers)
    table = Table(Sheet.of_rows([headers, *rows], sheet.name), 1, columns, origins=[i + 1 for i in across], turned=True)
    settle_by_content(table)
    return table


def by_quantity(table: Table) -> Table:
    """Where the rows of a spectrum are named LZeq, LAeq, Lmax, L90…, keep the Leq rows, each under its weighting."""
    bands = [index for index, column in enumerate(table.columns) if centre_of(column.meaning)]
    rows = [
        (i, row)
        for i, row in enumerate(table.sheet.head[table.first :])
        if any(cells.number(cell(row, b)) for b in bands)
    ]
    for label, column in enumerate(table.columns[:_LABEL_COLUMNS] if rows else ()):
        names = [_row_name(cell(row, label)) for _index, row in rows] if column.meaning in {"label", "ignore"} else []
        measured = [name for name, (_i, row) in zip(names, rows, strict=False) if not is_not_measured(cell(row, label))]
        if sum(name is not None for name in measured) > len(measured) / 2:
            break
    else:
        return table
    if not table.sheet.is_short:
        if {(name.weighting or "Z", name.statistic) for name in names if name} <= {("Z", "eq"), ("Z", "")}:
            return table
        raise MeterError(_("The rows hold different quantities. Give each quantity columns of its own."))
    readings: dict[str, list[tuple[int, Row]]] = {}
    for (index, row), name in zip(rows, names, strict=True):
        if not is_not_measured(cell(row, label)) and (name is None or replace(name, centre="1000").quantity):
            readings.setdefault(name.weighting.replace("Z", "") if name else "", []).append((index, row))
    if not readings:
        raise MeterError(_("The table's spectra are not equivalent levels."))
    weighting = min(readings)
    columns = list(table.columns)
    for index in bands:
        if (own := columns[index].name) and weighting:
            own = replace(own, weighting=weighting)
            columns[index] = Column(columns[index].header, own.quantity, own)
    kept = readings[weighting]
    meanings = [column.meaning for column in columns]
    is_leq = all((name := _row_name(cell(row, label))) and name.statistic == "eq" for _index, row in kept)
    if is_leq and "LA" in meanings and "LAeq" not in meanings:
        columns[meanings.index("LA")] = Column(columns[meanings.index("LA")].header, "LAeq")
    origins = [table.origins[i] if table.origins else table.first + i + 1 for i, _row in kept]
    # The name of a quantity must not be taken for that of a totals row.
    grid = [["" if i == label and _row_name(text) else text for i, text in enumerate(row)] for _index, row in kept]
    sheet = Sheet.of_rows([[column.header for column in columns], *grid], table.sheet.name)
    return replace(table, sheet=sheet, first=1, columns=columns, origins=origins)


def _row_name(text: str) -> Name | None:
    name = level_name(text)
    if name and not name.centre:
        return name
    return Name(statistic="other") if _OTHER_QUANTITY.fullmatch(text) else None
