"""Rebuilds a small table whose names run down the page as one with a reading in each row."""

import re
from dataclasses import replace
from functools import cache
from itertools import islice

import numpy as np

from measurements.i18n import gettext as _
from measurements.meters import cells, limits
from measurements.meters.errors import MeterError
from measurements.meters.layout import (
    Column,
    Table,
    columns_named,
    is_band_row,
    is_data,
    is_numbering,
    settle_by_content,
    title_of,
)
from measurements.meters.names import Name, is_not_measured, level_name, role, settle_bands, split_name
from measurements.meters.notices import about
from measurements.meters.quantities import CENTRES, centre_of, is_level, is_spectrum
from measurements.meters.roles import words
from measurements.meters.sheet import Row, Sheet, cell

_LABEL_COLUMNS = 4
_MARKS = {"A": "A", "А": "A", "C": "C", "С": "C", "Z": "Z", "LIN": "Z", "ЛИН": "Z"}
_OTHER_QUANTITY = re.compile(
    r"(L[ACZ]?[SFI]?(n? ?\d[\d.,]* ?%?|E|peak|pk)|(?i:slow|fast|imp(ulse)?|медленно|быстро|импульс))(,? .*)?"
)


def turned(sheet: Sheet, only_bands: bool) -> Table | None:
    """The table whose bands (or, unless `only_bands`, whose quantities) are listed in a column."""
    moved = _frequencies_first(sheet)
    if moved is not sheet and (table := _turned(moved, only_bands=True)):
        if table.turned:
            table.origins = [number - 1 for number in table.origins or ()]
        else:
            table.columns[:] = [replace(column, origin=max(column.origin - 1, 0)) for column in table.columns]
        return table
    return _turned(sheet, only_bands)


def _turned(sheet: Sheet, only_bands: bool) -> Table | None:
    for label in range(_LABEL_COLUMNS):
        if not _may_list_levels([cell(row, label) for row in sheet.head if any(row[label + 1 :])]):
            continue
        rows = [
            index
            for index, row in enumerate(sheet.head)
            if _has_figures(row[label + 1 :])
            and not is_band_row(row[label + 1 :])
            and not is_numbering(row[label + 1 :])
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


def _has_figures(row: Row) -> bool:
    return any(map(cells.level, row))


def _may_list_levels(labels: list[str]) -> bool:
    """A quick look, so that an ordinary log is not searched cell by cell."""
    values = [text for text in labels[:80] if cells.is_value(text)]
    in_bands = sum(bool(level_name(text)) for text in values if ":" not in text)
    return len(values) < 20 or in_bands > len(values) / 3


def _pivot(sheet: Sheet, label: int, first: int) -> Table:
    """A row for each band of each spectrum. A spectrum ends where a band comes again; a subheading names it."""
    top = next((index for index in reversed(range(first)) if sum(map(bool, sheet.head[index])) > 1), None)
    header = [] if top is None else sheet.head[top]
    keys = [i for i in range(len(header)) if i < label or (i > label and role(header[i]) not in {"", "frequency"})]
    values = [index for index in range(label + 1, max(len(header), label + 2)) if index not in keys]
    limits.check("rows", sheet.line_count, limits.MAX_PIVOT_ROWS)
    spectra: list[dict[str, Row]] = []
    origins: list[int] = []
    headings: list[str] = []
    hidden, heading = [], ""
    name_of = cache(level_name)
    for number, row in islice(enumerate(sheet.rows(), 1), max(first - 2, 0), None):
        name = name_of(cells.clean(cell(row, label)))
        if name and name.centre and number in sheet.hidden_rows:
            hidden.append(number)
        elif name and name.centre and number > first:
            if not spectra or name.centre in spectra[-1]:
                spectra.append({})
                origins.append(number)
                headings.append(heading)
            spectra[-1][name.centre], heading = row, ""
        elif len(said := [text for text in map(cells.clean, row) if text]) == 1:
            heading = said[0]
    if not spectra:
        raise MeterError(_("Every row with levels is hidden. Show the rows to be read."))
    centres = [centre for centre in CENTRES if any(centre in spectrum for spectrum in spectra)]
    limits.check("columns", len(keys) + len(values) * len(centres), limits.MAX_COLUMNS)
    limits.check("levels", len(spectra) * len(values) * len(centres), limits.MAX_PIVOT_ROWS * 10)
    lead = int(any(headings[1:]))
    stacks = (
        [("",)] * lead + [(header[i],) for i in keys] + [(cell(header, i), f"{c} Hz") for i in values for c in centres]
    )
    numbers = [label] * lead + keys + [index for index in values for _centre in centres]
    rows = (
        [heading] * lead
        + [cell(next(iter(spectrum.values())), i) for i in keys]
        + [cell(spectrum.get(centre, []), i) for i in values for centre in centres]
        for spectrum, heading in zip(spectra, headings, strict=True)
    )
    headers = [" ".join(stack) for stack in stacks]
    columns = [
        replace(column, stack=stack, origin=index + 1)
        for column, stack, index in zip(columns_named(headers), stacks, numbers, strict=True)
    ]
    table = Table(Sheet.of_rows([headers, *rows], sheet.name), 1, columns, origins=origins)
    table.header_in_file, table.notices = [] if top is None else [top], about("hidden_rows", np.array(hidden))
    settle_by_content(table)
    return table


def _frequencies_first(sheet: Sheet) -> Sheet:
    """The same sheet with its column of frequencies moved to the left, where it is the last of a short table."""
    for row in sheet.head[:20] if sheet.is_short else ():
        filled = [index for index, text in enumerate(row) if text]
        if len(filled) > 1 and role(row[filled[-1]]) == "frequency" and role(row[filled[0]]) != "frequency":
            moved = Sheet.of_rows(([cell(row, filled[-1]), *row[: filled[-1]]] for row in sheet.head), sheet.name)
            moved.hidden_rows = sheet.hidden_rows
            return moved
    return sheet


def _turn(sheet: Sheet, label: int, named: list[int]) -> Table:
    head = sheet.head
    top = named[0]
    # An empty row or a subheading may stand between the titles and the first level.
    while top and named[0] - top < 8 and (any(head[top - 1][label + 1 :]) or top == named[0]):
        top -= 1
    above = [index for index in range(top, named[0]) if any(head[index][label + 1 :])]
    timing = [i for i in above if role(cell(head[i], label)) not in {"", "frequency"} and is_data(head[i][label + 1 :])]
    # A background or a limit may be listed before the first level that is read.
    early = [
        i
        for i in above
        if i not in timing and words.kind_of(cell(head[i], label)) and _has_figures(head[i][label + 1 :])
    ]
    titles = [index for index in above if index not in timing + early][-2:]
    body = timing + early + [index for index in range(named[0], len(head)) if cell(head[index], label)]
    across = [
        index
        for index in range(label + 1, max(len(head[i]) for i in named))
        if any(cells.level(cell(head[i], index)) for i in named)
    ]
    stacks = _stacks(head, label, range(max(titles, default=top - 1) + 1, len(head)))
    levels = columns_named([head[index][label] for index in body])
    columns = [
        Column(text if words.is_place(text := cell(head[index], label)) else "", "label") for index in titles
    ] or [Column("")]
    columns += [replace(column, stack=stacks.get(i, ()), origin=i + 1) for column, i in zip(levels, body, strict=True)]
    rows = [[*([cell(head[row], i) for row in titles] or [""]), *(cell(head[row], i) for row in body)] for i in across]
    table = Table(Sheet.of_rows([[column.header for column in columns], *rows], sheet.name), 1, columns, turned=True)
    table.origins, table.header_in_file, table.title = [i + 1 for i in across], titles, title_of(head[:top])
    settle_by_content(table)
    return table


def _stacks(head: list[Row], label: int, rows: range) -> dict[int, tuple[str, ...]]:
    """Each row's name, after the subheading above it and the labels filled down on its left."""
    stacks, heading, left = {}, "", [""] * label
    for index in rows:
        said = [text for text in head[index] if text]
        if (
            len(said) == 1
            and not any(head[index][label + 1 :])
            and not ((name := level_name(said[0])) and not name.extra)
        ):
            heading, left = said[0], [""] * label
        elif said:
            left = [cell(head[index], i) or text for i, text in enumerate(left)]
            names = [text for text in left if not words.is_ordinal(text)]
            stacks[index] = tuple(filter(None, (heading, *names, cell(head[index], label))))
    return stacks


def by_quantity(table: Table) -> Table:
    """Where the rows of a spectrum are named LZeq, LAeq, Lmax, L90…, read the Leq rows of the plainest weighting."""
    bands = [index for index, column in enumerate(table.columns) if centre_of(column.meaning)]
    rows = {
        i: row for i, row in enumerate(table.sheet.head[table.first :]) if any(cells.level(cell(row, b)) for b in bands)
    }
    for label, column in enumerate(table.columns[:_LABEL_COLUMNS] if rows else ()):
        if column.meaning in {"label", "ignore"}:
            names = _row_names({index: cell(row, label) for index, row in rows.items()})
            marks = {index: _MARKS.get(cell(row, label).upper()) for index, row in rows.items()}
            if (
                all(marks.values())
                and {"Z"} < set(marks.values())
                and len(bands) == sum(is_level(c.meaning) for c in table.columns)
            ):
                names = {index: Name(mark or "") for index, mark in marks.items()}
            measured = [index for index, row in rows.items() if not is_not_measured(cell(row, label))]
            if sum(names[index] is not None for index in measured) > len(measured) / 2:
                break
    else:
        return table
    if not table.sheet.is_short:
        if {(name.weighting or "Z", name.statistic) for name in names.values() if name} <= {("Z", "eq"), ("Z", "")}:
            return table
        raise MeterError(_("The rows hold different quantities. Give each quantity columns of its own."))
    other = {
        index: "other_quantity" for index, name in names.items() if name and not replace(name, centre="1000").quantity
    }
    weightings = {index: name.weighting.replace("Z", "") if name else "" for index, name in names.items()}
    kept = [index for index in measured if index not in other]
    if not kept:
        raise MeterError(_("The table's spectra are not equivalent levels."))
    weighting = min(weightings[index] for index in kept)
    other = {index: "other_weighting" for index in names if names[index] and weightings[index] != weighting} | other
    columns = list(table.columns)
    for index in bands:
        if (own := columns[index].name) and weighting:
            own = replace(own, weighting=weighting)
            columns[index] = replace(columns[index], meaning=own.quantity, name=own)
    meanings = [column.meaning for column in columns]
    is_leq = all((name := names[index]) and name.statistic == "eq" for index in kept if index not in other)
    if is_leq and "LA" in meanings and "LAeq" not in meanings:
        columns[meanings.index("LA")] = replace(columns[meanings.index("LA")], meaning="LAeq", name=None)
    return replace(table, columns=columns, other_rows=other, rows_name_levels=True)


def _row_names(texts: dict[int, str]) -> dict[int, Name | None]:
    """A name such as Lmax in a merged cell covers the rows below it."""
    names, last = {}, None
    for index, text in texts.items():
        names[index] = last = _row_name(text) if text else last if last and last.statistic else None
    return names


def _row_name(text: str) -> Name | None:
    if _OTHER_QUANTITY.fullmatch(text) and not level_name(text):
        return Name(statistic="other")
    name = level_name(text)
    if name is None and (part := level_name(split_name(text)[0])):
        is_weighted = part.weighting and len(re.findall(r"(?i)db|дб", text)) < 2
        name = part if part.statistic or is_weighted else None
    if name and not name.centre:
        return name
    return Name(statistic="other") if _OTHER_QUANTITY.fullmatch(text) else None
