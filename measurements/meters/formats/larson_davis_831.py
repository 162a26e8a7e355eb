"""Larson Davis 831 workbook: a summary of labels and values, overall spectra, and sometimes a time history."""

import re

from measurements.meters import cells
from measurements.meters.formats import larson_davis_821
from measurements.meters.layout import Table, columns_named, find_row, value_after
from measurements.meters.names import level_name
from measurements.meters.notices import Notice
from measurements.meters.options import Options
from measurements.meters.sheet import Row, Sheet, cell


def describe(sheets: list[Sheet], options: Options) -> Table | None:
    for summary in sheets:
        if find_row(summary, "File ?name( on (Meter|PC))?") is not None and re.search(
            "831|821|LxT", value_after(summary, "Model"), re.IGNORECASE
        ):
            break
    else:
        return None
    levels = _broadband(summary.head) | _spectrum(sheets, value_after(summary, r"OBA Freq\w*\.? Weight\w*")[:1])
    times = {"Start": value_after(summary, "Start( Time)?"), "Duration": value_after(summary, "Run Time")}
    table = larson_davis_821.describe(sheets, options)
    if table is None:
        values = times | levels
        table = Table(Sheet.of_rows([list(values), list(values.values())]), 1, columns_named(list(values)))
        table.origins = [(find_row(summary, "LAeq") or 0) + 1]
        if cells.number(value_after(summary, "Overload Count|# Overloads")):
            table.notices.append(Notice("overload", rows=[table.origins * 2], count=1))
    table.format = "larson-davis-821" if "821" in value_after(summary, "Model") else "larson-davis-831"
    table.serial_number = value_after(summary, "Serial Number")
    widths = {column.name.width for column in table.columns if column.name and column.name.centre}
    for column in columns_named(list(levels)):
        level = cells.number(levels[column.header])
        same_bands = column.name and (not column.name.centre or not widths or column.name.width == max(widths))
        if column.meaning != "ignore" and level is not None and level > -90 and same_bands:
            table.stated[column.meaning] = level
    return table


def _broadband(rows: list[Row]) -> dict[str, str]:
    """From lines such as `LASmax, time, 78.2`, and from the grid whose columns are the weightings A, C and Z."""
    found: dict[str, str] = {}
    weightings: dict[int, str] = {}
    for row in rows:
        if {"A", "C", "Z"} <= set(row):
            weightings = {index: text for index, text in enumerate(row) if text in {"A", "C", "Z"}}
        label = next(filter(None, row), "")
        name = level_name(label)
        if not name or not name.symbol or not name.statistic or name.extra or name.centre:
            continue
        if name.weighting:
            levels = {name.weighting: next((text for text in row if cells.number(text) is not None), "")}
        else:
            levels = {weighting: cell(row, index) for index, weighting in weightings.items()}
        for weighting, level in levels.items():
            found.setdefault(f"L{weighting}{name.speed}{name.statistic}", level)
    return found


def _spectrum(sheets: list[Sheet], weighting: str) -> dict[str, str]:
    """The overall spectrum in the finest bands that the file has, provided that it says how they are weighted."""
    found: dict[str, dict[str, str]] = {}
    for sheet in sheets if weighting in {"A", "C", "Z"} else ():
        centres: Row = []
        for row in sheet.head:
            label = next(filter(None, row), "")
            if label.lower().startswith("frequency"):
                centres = row
            elif width := re.fullmatch(r"Overall (1/[13]) Spectra", label, re.IGNORECASE):
                found[width[1]] = {
                    f"{width[1]} L{weighting}eq {centre} Hz": level
                    for centre, level in zip(centres, row, strict=False)
                    if cells.number(centre)
                }
    return found[max(found)] if found else {}
