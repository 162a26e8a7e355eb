"""Larson Davis 821 time history. The 831's history sheet has the same form."""

from measurements.meters.layout import Column, Table, columns_named, find_row
from measurements.meters.options import Options
from measurements.meters.sheet import Sheet


def describe(sheets: list[Sheet], options: Options) -> Table | None:
    for sheet in sheets:
        header = find_row(sheet, "Record[ _]?Type", r"Date ?/ ?Time|Time", r".*L[ACZ]eq.*")
        if header is None:
            continue
        columns = columns_named(sheet.head[header])
        for index, column in enumerate(columns):
            if column.header.lower().replace("_", "").replace(" ", "") == "recordtype":
                columns[index] = Column(column.header, "label")
            elif column.name and column.name.extra:
                columns[index] = Column(column.header)
        return Table(sheet, header + 1, columns, "larson-davis-821", stamps="start")
    return None
