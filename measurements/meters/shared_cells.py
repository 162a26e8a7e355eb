"""Gives columns of their own to levels that share a cell: `45,2/56,1` under "Lэкв/Lмакс", or `45,2; 46,1; 45,8`."""

import re
from dataclasses import replace

from measurements.meters import cells
from measurements.meters.layout import Column, Table, columns_named
from measurements.meters.quantities import is_level
from measurements.meters.roles import words
from measurements.meters.sheet import Sheet, cell

_BETWEEN_PAIR = re.compile(r" ?/ ?")
_BETWEEN_REPEATS = re.compile(r" ?[;/] ?|,? ")
_HALVES = re.compile(r"(?P<before>.+?)[ ,(]+(?P<first>[^\W\d]+\.?) ?/ ?(?P<second>[^\W\d]+\.?)\)?(?P<after>.*)")
_MIN_REPEATS, _MAX_REPEATS = 3, 20


def with_cells_split(table: Table) -> Table:
    """The new columns come last, so that the others keep their numbers."""
    for index in range(len(table.columns) if table.sheet.is_short else 0):
        column, sample = table.columns[index], table.sample(index)
        pair = _pair(column)
        form = _BETWEEN_PAIR if pair else _BETWEEN_REPEATS
        counts = [len(_levels_in(text, form)) for text in sample] if pair or is_level(column.meaning) else []
        if pair and 2 in counts:
            table = _split(table, index, pair, form)
        elif 3 * sum(_MIN_REPEATS <= count <= _MAX_REPEATS for count in counts) >= len(counts) > 0 and not pair:
            stacks = [(*column.stack, f"#{number + 1}") for number in range(min(max(counts), _MAX_REPEATS))]
            table = _split(table, index, [replace(column, stack=stack) for stack in stacks], form)
    return table


def _pair(column: Column) -> list[Column]:
    first, slash, second = column.header.partition("/")
    if not slash or "/" in second:
        return []
    if beside := _with_limit_or_background(column):
        return beside
    unit = "".join(re.findall(r"(?i),? ?\b(?:db|дб).*", second)[:1])
    named = columns_named([first.strip() + unit, second.strip()])
    is_pair = all(c.name and c.name.statistic and is_level(c.meaning) for c in named)
    return named if is_pair and named[0].meaning != named[1].meaning else []


def _with_limit_or_background(column: Column) -> list[Column]:
    """The halves of "Lэкв изм./доп." or "Lэкв (шум/фон)": one level, as measured and as something else."""
    found = _HALVES.fullmatch(column.header)
    if not found:
        return []
    level = f"{found['before']} {found['after']}".strip()
    halves = found["first"], found["second"]
    named = columns_named([level])[0]
    if sorted(map(words.kind_of, halves)) not in (["", "limit"], ["", "background"]) or not is_level(named.meaning):
        return []
    return [
        replace(columns_named([f"{level} {half}"])[0], stack=(level, half)) if words.kind_of(half) else named
        for half in halves
    ]


def _levels_in(text: str, form: re.Pattern[str]) -> list[str]:
    pieces = [text] if cells.level(text) else form.split(text.rstrip(";"))
    return pieces if all(cells.level(piece) or piece in {"-", "–", "—"} for piece in pieces) else [text]


def _split(table: Table, index: int, new: list[Column], form: re.Pattern[str]) -> Table:
    width, rows = len(table.columns), []
    for number, row in enumerate(table.sheet.head):
        pieces = _levels_in(cell(row, index), form) if number >= table.first else []
        if not 0 < len(pieces) <= len(new):
            pieces = [cell(row, index)]
        own = [pieces[0] if i == index else cell(row, i) for i in range(width)]
        rows.append(own + [cell(pieces, i) for i in range(1, len(new))] + row[width:])
    new = [replace(column, origin=index + 1) for column in new]
    columns = [*table.columns[:index], new[0], *table.columns[index + 1 :], *new[1:]]
    return replace(table, sheet=Sheet.of_rows(rows, table.sheet.name), columns=columns)
