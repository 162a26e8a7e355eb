"""01dB FUSION: the model, serial number and date in a first line, and then rows with a clock time."""

import re

from measurements.i18n import gettext as _
from measurements.meters import cells
from measurements.meters.errors import MeterError
from measurements.meters.layout import Column, Table, columns_named, find_row
from measurements.meters.options import Options
from measurements.meters.sheet import Sheet, cell

# An empty column such as "LFeq 1/3" or "LF 1/3" names the bands that follow it.
_GROUP = re.compile(r"L([ACZ]?)[SF]?(\w*) (1/[13])", re.IGNORECASE)
_MODEL = "FUSION|DUO|CUBE"


def describe(sheets: list[Sheet], options: Options) -> Table | None:
    sheet = sheets[0]
    title, header = find_row(sheet, _MODEL), find_row(sheet, "Time", r"L\w+( 1/[13])?")
    if title is None or header is None or header < title:
        return None
    headers: list[str] = []
    group, last_group = "", 0
    for text in sheet.head[header]:
        if found := _GROUP.fullmatch(text):
            last_group = len(headers)
            is_leq = found[2].lower() == "eq"
            group = f"{found[3]} L{found[1] or 'Z'}eq" if is_leq else f"{found[3]} L{found[1] or 'Z'}F{found[2]}"
        headers.append(f"{group} {text}" if text.lower().endswith("hz") else text)
    if group and not any(text.lower().endswith("hz") for text in headers[last_group:]):
        raise MeterError(_("The bands do not follow the column that names them. Export the file again."))
    # LAFeqT and the like are running values.
    columns = [
        Column(column.header)
        if column.name and (column.name.extra or _GROUP.fullmatch(column.header) or column.header.upper().endswith("T"))
        else column
        for column in columns_named(headers)
    ]
    line = sheet.head[title]
    model = next(index for index, text in enumerate(line) if re.fullmatch(_MODEL, text, re.IGNORECASE))
    days = [day for text in line if (day := cells.stamp(text).day) >= 0]
    serial = cell(line, model + 1)
    return Table(sheet, header + 1, columns, "01db", "start", day_s=days[-1] if days else None, serial_number=serial)
