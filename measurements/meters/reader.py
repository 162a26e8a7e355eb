"""The ways in: a log, a preview, an outline of roles, or plain cells."""

from collections.abc import Mapping
from contextlib import suppress
from itertools import islice
from typing import Any

import numpy as np

from measurements.i18n import gettext as _
from measurements.meters import cells, limits
from measurements.meters.assemble import assemble
from measurements.meters.body import Progress
from measurements.meters.columns import apply_mapping, choose, naming_notices, signature
from measurements.meters.errors import AmbiguousError, MeterError, Preview
from measurements.meters.formats import FORMATS
from measurements.meters.layout import Table
from measurements.meters.log import LevelLog
from measurements.meters.notices import about
from measurements.meters.options import Options, options_from
from measurements.meters.outlines import Outline, outline_of
from measurements.meters.roles.answers import ask_about_columns
from measurements.meters.roles.columns import judge_columns
from measurements.meters.roles.unfold import unfolded
from measurements.meters.sheet import Sheet, cell
from measurements.meters.source import Source, open_sheets

_PREVIEW_ROWS = 10


def read(source: Source, *, mapping: Mapping[str, Any] | None = None, progress: Progress | None = None) -> LevelLog:
    """Read a path or a file's bytes. `progress` is called with the share done, from 0 to 1.

    Raises `AmbiguousError`, with a preview, where `mapping` must settle something, and else `MeterError`.
    """
    options = options_from(mapping)
    with open_sheets(source, options) as sheets:
        table = _describe(sheets, options)
        try:
            _name_columns(table, options)
            if table.question:
                raise table.question
            ask_about_columns(table)
            choose(table)
            table.notices += naming_notices(table, options)
            if options.date:
                table.day_s = cells.stamp(options.date).day
            is_hand_kept = table.format == "table" and table.sheet.is_short
            log = assemble(unfolded(table, options) if is_hand_kept else table, options, progress)
            log.warnings.extend(about("struck_cells", np.array(_in_file(table, sheets).struck_rows)))
        except AmbiguousError as error:
            error.preview = _preview(table, sheets)
            raise
    if progress:
        progress(1.0)
    return log


def preview(source: Source, *, mapping: Mapping[str, Any] | None = None) -> Preview:
    """The top of the table as `read` would take it: to look up a remembered mapping, or to correct a guess."""
    options = options_from(mapping)
    with open_sheets(source, options) as sheets:
        table = _describe(sheets, options)
        try:
            _name_columns(table, options)
        except AmbiguousError as error:
            error.preview = _preview(table, sheets)
            raise
        return _preview(table, sheets)


def outline(source: Source, *, mapping: Mapping[str, Any] | None = None) -> Outline:
    """The top of the table as the file has it, with each row's and column's role. It asks nothing."""
    options = options_from(mapping)
    with open_sheets(source, options) as sheets:
        table = _describe(sheets, options)
        with suppress(AmbiguousError):
            _name_columns(table, options)
            choose(table)
        return outline_of(table, _in_file(table, sheets), options)


def cell_rows(source: Source, *, sheet: str | None = None, encoding: str | None = None) -> list[list[str]]:
    """Every row of a small table, or of a workbook's first filled sheet, as trimmed text of equal width.

    Empty rows stay, so that index + 1 is the row's number in the file. A workbook's dates come in ISO form.
    """
    options = options_from({"sheet": sheet, "encoding": encoding})
    with open_sheets(source, options, small=True) as sheets:
        chosen = _chosen(sheets, options)[0]
        if chosen.separator == " ":
            chosen = Sheet(chosen.file, encoding=chosen.encoding, separator="\t")
        rows = [[text.strip() for text in row] for row in islice(chosen.rows(), limits.MAX_LIST_ROWS + 1)]
    limits.check("rows", len(rows), limits.MAX_LIST_ROWS)
    while rows and not any(rows[-1]):
        rows.pop()
    if rows and "".join(rows[0]).lower() == "sep=":
        rows[0] = []
    width = max((index + 1 for row in rows for index, text in enumerate(row) if text), default=0)
    limits.check("columns", width, limits.MAX_LIST_COLUMNS)
    return [[cell(row, index) for index in range(width)] for row in rows]


def _chosen(sheets: list[Sheet], options: Options) -> list[Sheet]:
    if options.sheet is None or not sheets[0].name:
        return sheets
    if named := [sheet for sheet in sheets if sheet.name.strip().casefold() == options.sheet.strip().casefold()]:
        return named
    raise MeterError(
        _("The workbook has no filled sheet “%(sheet)s”. It has: %(sheets)s.")
        % {"sheet": options.sheet, "sheets": ", ".join(sheet.name for sheet in sheets)}
    )


def _describe(sheets: list[Sheet], options: Options) -> Table:
    chosen = _chosen(sheets, options)
    table = next(table for describe in FORMATS if (table := describe(chosen, options)))
    sheet = _in_file(table, chosen)
    if table.format == "table" or table.sheet is sheet:
        table.hidden_rows, table.hidden_columns = sheet.hidden_rows, sheet.hidden_columns
    return table


def _in_file(table: Table, sheets: list[Sheet]) -> Sheet:
    """The file's own sheet; the table's may have been rebuilt from it."""
    return next((sheet for sheet in sheets if sheet.name == table.sheet.name), sheets[0])


def _name_columns(table: Table, options: Options) -> None:
    apply_mapping(table, options)
    if table.format == "table":
        judge_columns(table, options)


def _preview(table: Table, sheets: list[Sheet]) -> Preview:
    rows = [row for row in table.sheet.head[table.first :] if any(row)][:_PREVIEW_ROWS]
    return Preview(
        format=table.format,
        headers=[column.header for column in table.columns],
        meanings=[column.meaning for column in table.columns],
        rows=[[cell(row, index)[:100] for index in range(len(table.columns))] for row in rows],
        first_row=table.first + 1,
        signature=signature(table),
        sheet=table.sheet.name.strip(),
        sheets=[sheet.name for sheet in sheets if sheet.name],
        encoding=sheets[0].encoding,
    )
