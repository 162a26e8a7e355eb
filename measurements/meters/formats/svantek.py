"""Svantek summary and logger results, as CSV or a workbook: profile, quantity and band stand in three header rows."""

import re

from measurements.meters import cells
from measurements.meters.layout import Table, columns_named, find_row
from measurements.meters.names import Name, level_name
from measurements.meters.options import Options
from measurements.meters.sheet import Sheet, cell

_RESULT = r".*\((TH|SR)\).*"


def describe(sheets: list[Sheet], options: Options) -> Table | None:
    tables = [table for sheet in sheets if (table := _table(sheet))]
    # Of a workbook with both kinds of results, the logger's are the finer.
    return max(tables, key=lambda table: (table.has_levels, table.stamps == "end"), default=None)


def _table(sheet: Sheet) -> Table | None:
    results, last = find_row(sheet, _RESULT), find_row(sheet, "(Start )?date ?& ?time")
    if results is None or last is None or abs(last - results) > 2:
        return None
    last = max(last, results)
    above = [row for row in sheet.head[max(results - 2, 0) : results] if any(row[1:])]
    rows = above + sheet.head[results : last + 1]
    stacks = [[cell(row, index) for row in rows] for index in range(max(map(len, rows)))]
    columns = columns_named([" ".join(filter(None, stack)) for stack in stacks], [_name(stack) for stack in stacks])
    from_start = any("start date" in column.header.lower() for column in columns)
    step = re.search(r"logger step\s*=\s*([^,;]+)", ";".join(text for row in sheet.head[:results] for text in row))
    interval_s = cells.duration(step[1].strip()) if step else None
    stamps = "start" if from_start else "end"
    return Table(sheet, last + 1, columns, "svantek", stamps, interval_s or None, day_first=True)


def _name(stack: list[str]) -> Name | None:
    result = next((i for i, text in enumerate(stack) if re.fullmatch(_RESULT, text, re.IGNORECASE)), None)
    if result is None:
        return None
    profile = re.search(r"\((\w), *(\w+)\)", " ".join(stack[:result]))
    # "Lin" in a profile is the detector, not the frequency weighting.
    setting = f"{profile[1]} {profile[2].lower().replace('lin', '')}" if profile else ""
    name = level_name(" ".join([*stack[result:], setting]))
    return name if name and not name.extra else None
