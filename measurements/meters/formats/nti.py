"""NTi Audio XL2 and XL3: logs, reports and repeat reports, broadband and in bands."""

import re
from dataclasses import replace

from measurements.i18n import gettext as _
from measurements.meters import cells
from measurements.meters.errors import MeterError
from measurements.meters.layout import Column, Table, columns_named, find_row, value_after
from measurements.meters.names import level_name
from measurements.meters.notices import Notice
from measurements.meters.options import Options
from measurements.meters.sheet import Row, Sheet, cell

_OFFSET = re.compile(r"\s*\+\s*(k[12])", re.IGNORECASE)
_TITLE = r"XL[23]\b.*(Logging|Reporting|Report|Log):.*"


def describe(sheets: list[Sheet], options: Options) -> Table | None:
    sheet = sheets[0]
    title = find_row(sheet, _TITLE)
    device = value_after(sheet, "Device Info:") or " ".join(sheet.head[title] if title is not None else ())
    model = re.search(r"XL[23]", device, re.IGNORECASE)
    if not model:
        return None
    header = find_row(sheet, "Date", "Time")
    table = _spectra(sheet) if header is None else _rows(sheet, header)
    table.format = f"nti-{model[0].lower()}"
    table.day_first = True
    if serial := re.search(r"SNo\.\s*([\w-]+)", device):
        table.serial_number = serial[1]
    # A repeat report has the title of a plain one. The file's own name in that title tells them apart.
    is_repeat_report = title is not None and "rpt_report" in " ".join(sheet.head[title]).lower()
    readings = sum(any(cells.stamp(text).day >= 0 for text in row[:3]) for row in table.sheet.head[table.first :])
    repeats = value_after(sheet, "Timer mode:").lower().startswith("repeat")
    if repeats and table.stamps != "end" and readings == 1 and not is_repeat_report:
        table.notices.append(Notice("last_cycle_only"))
    return table


def _rows(sheet: Sheet, header: int) -> Table:
    names, groups = sheet.head[header], sheet.head[header - 1]
    section = next((" ".join(row) for row in reversed(sheet.head[:header]) if "".join(row).startswith("#")), "")
    if "".join(groups).startswith("#"):
        groups = []
    for row in sheet.head[header:]:
        if {"Date", "Time"} <= set(row) and row != names:
            raise MeterError(_("The file holds several measurements with different columns. Save them separately."))
    in_title = re.search(r"\bL[ACZ]\w+\S*", section)
    is_log = "log" in section.lower() or any("_dt" in text for text in names + groups)
    headers, side, quantity = [], "", in_title[0] if in_title else ""
    for index, text in enumerate(names):
        group = cell(groups, index)
        if text.lower() in {"date", "time"}:
            side = group or side
            headers.append(f"{side} {text}".strip())
        elif cells.number(text) is not None:
            quantity = group or quantity
            headers.append(f"{quantity} {text} Hz")
        else:
            headers.append(text)
    columns = columns_named(headers, [level_name(_OFFSET.sub("", text)) for text in headers])
    by_interval = any("_dt" in text.lower() for text in headers)
    for index, column in enumerate(columns):
        name = column.name
        # In a log, LAeq without `_dt` is the running value since the start.
        running = name and is_log and name.statistic and "_dt" not in column.header.lower()
        if name and ((running and (by_interval or not name.centre)) or name.extra or re.search("['\"]", column.header)):
            columns[index] = Column(column.header)
    table = Table(sheet, header + 1, columns, summary_follows=r"(?i)#.*whole\s+log\s+period")
    if is_log:
        table.stamps = "end"
        table.interval_s = cells.duration(value_after(sheet, "Log-Interval:")) or None
        began = cells.stamp(value_after(sheet, "Start:"))
        table.began_s = began.day + began.clock
    for key in sorted(
        {found[1].lower() for c in columns if c.meaning != "ignore" and (found := _OFFSET.search(c.header))}
    ):
        table.notices.append(Notice("offset_included", {"offset": f"{key} = {value_after(sheet, key + ':')}"}))
    return table


def _spectra(sheet: Sheet) -> Table:
    """A band report has a row for each quantity, and its times in a section above. Appended reports follow it."""
    times = {"start:": "", "end:": ""}
    centres: Row = []
    found: list[tuple[int, dict[str, str]]] = []
    for number, row in enumerate(sheet.rows(), 1):
        label, *values = [text for text in map(cells.clean, row) if text] or [""]
        name = level_name(label)
        if label.lower() in times:
            times[label.lower()] = " ".join(values)
        elif label.lower().startswith("band"):
            centres = values
        elif name and name.statistic == "eq" and not name.extra and len(values) == len(centres):
            levels = {f"{label} {centre} Hz": value for centre, value in zip(centres, values, strict=True)}
            found.append((number, {"Start": times["start:"], "End": times["end:"], **levels}))
    if not found:
        raise MeterError(_("This NTi file has no table of equivalent levels."))
    headers = list(dict.fromkeys(header for _number, values in found for header in values))
    rows = [[values.get(header, "") for header in headers] for _number, values in found]
    table = Table(Sheet.of_rows([headers, *rows]), 1, columns_named(headers))
    return replace(table, origins=[number for number, _values in found])
