"""Brüel & Kjær 2250: logged broadband levels and logged spectra, as its PC software exports them."""

from measurements.meters.layout import Column, Table, columns_named, find_row
from measurements.meters.options import Options
from measurements.meters.sheet import Sheet


def describe(sheets: list[Sheet], options: Options) -> Table | None:
    for sheet in sheets:
        header = find_row(sheet, "Project[ _]?Name", "Start[ _]?Time", "Elapsed[ _]?Time")
        if header is None:
            continue
        columns = columns_named(sheet.head[header])
        for index, column in enumerate(columns):
            # Markers are columns too, under any name that the operator gave them: one is called "Time".
            is_marker = column.meaning == "time" and not column.header.lower().startswith("start")
            if is_marker or (column.name and (column.name.extra or not column.name.symbol)):
                columns[index] = Column(column.header)
            elif column.meaning == "elapsed":
                columns[index] = Column(column.header, "duration")
        table = Table(sheet, header + 1, columns, "bk-2250", stamps="start", day_first=True)
        if table.has_levels or len(sheets) == 1:
            return table
    return None
