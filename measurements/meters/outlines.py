"""A table as the file has it, with the role of each row and column."""

import re
from dataclasses import dataclass, replace

from measurements.meters.layout import Table
from measurements.meters.lines import Line, Tag
from measurements.meters.options import Options
from measurements.meters.quantities import is_level
from measurements.meters.roles.answers import column_key, line, row_key
from measurements.meters.roles.rows import judge_rows
from measurements.meters.roles.structure import entries_of
from measurements.meters.roles.unfold import tag_of
from measurements.meters.sheet import HEAD_ROWS, Sheet, cell

_MAX_COLUMNS = 150
_MAX_TEXT = 200


@dataclass(frozen=True)
class Outline:
    """`rows` and `columns` have a line for each row and column of `cells`. `cut` says that the file goes on."""

    format: str
    sheet: str
    cells: list[list[str]]
    rows: list[Line]
    columns: list[Line]
    turned: bool
    cut: bool


def outline_of(table: Table, sheet: Sheet, options: Options) -> Outline:
    """`sheet` is the file's own; the table's may have been rebuilt from it."""
    lines = _free_lines(table, options) if table.format == "table" else _meter_lines(table, sheet)
    for number in sheet.struck_rows:
        if (found := lines.get(key := f"row:{number}")) is None or not found.role:
            lines[key] = Line(key, "ignore", "struck")
    head = sheet.head[:HEAD_ROWS]
    while head and not any(head[-1]):
        head = head[:-1]
    width = max((index + 1 for row in head for index, text in enumerate(row) if text), default=0)
    shown = range(min(width, _MAX_COLUMNS))
    texts = [[cell(row, index)[:_MAX_TEXT] for index in shown] for row in head]
    if any(re.search("[а-я]", text) for row in texts for text in row):
        # Cleaning a cell spells "№" as "No".
        texts = [[re.sub(r"\bNo(?![^\W\d])", "№", text) for text in row] for row in texts]
    return Outline(
        format=table.format,
        sheet=sheet.name.strip(),
        cells=texts,
        rows=[lines.get(key := f"row:{index + 1}") or Line(key) for index in range(len(head))],
        columns=[lines.get(key := f"column:{index + 1}") or Line(key) for index in shown],
        turned=table.turned,
        cut=not sheet.is_short or width > _MAX_COLUMNS,
    )


def _free_lines(table: Table, options: Options) -> dict[str, Line]:
    found = [Line(f"row:{index + 1}", "header") for index in table.header_in_file]
    for index, column in enumerate(table.columns):
        if not (table.turned and not column.origin):
            is_figures = column.tag.role != "label"
            found.append(line(column_key(table, index), column.tag, is_figures))
    entries = entries_of(table)
    judge_rows(table, entries, options)
    for entry in entries:
        found.append(line(row_key(table, entry.index), tag_of(entry), entry.is_data or entry.why == "heading"))
    lines = {item.key: item for item in found}
    if table.turned:
        first = min(table.origins or [1])
        lines = {f"column:{number}": Line(f"column:{number}", "label") for number in range(1, first)} | lines
    return lines


def _meter_lines(table: Table, sheet: Sheet) -> dict[str, Line]:
    if table.sheet is not sheet:
        return {(key := f"row:{number}"): Line(key, "reading") for number in table.origins or ()}
    found = [Line(f"row:{table.first}", "header")]
    for index, column in enumerate(table.columns):
        tag = Tag("ignore" if column.meaning == "ignore" else "label", label=column.header)
        tag = replace(tag, role="reading", quantity=column.meaning) if is_level(column.meaning) else tag
        found.append(line(column_key(table, index), tag, changeable=False))
    for index, row in enumerate(sheet.head[table.first :]):
        if any(cell(row, i)[-1:].isdigit() for i, column in enumerate(table.columns) if is_level(column.meaning)):
            found.append(Line(row_key(table, index), "ignore" if table.hides_row(index) else "reading"))
    return {item.key: item for item in found}
