"""Where a table stands in a sheet, and what each of its columns means."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from measurements.meters import cells
from measurements.meters.errors import AmbiguousError
from measurements.meters.names import Name, fold, is_not_measured, level_name, pattern, role, settle_bands
from measurements.meters.notices import Notice
from measurements.meters.quantities import is_level, is_spectrum
from measurements.meters.sheet import Row, Sheet, cell

_MAX_HEADER_ROWS = 4
_SAMPLE_ROWS = 50
_WEIGHTING = pattern(r"weight|filter|коррекц|фильтр|шкала")
_MEASUREMENT_TIME = pattern(r"meas(\.|urement|uring)[ _]?time|время (измерени|замера)")
A_MARK = r"(?i)^\s*((db|дб) ?)?\(?[aа]\)?\s*$"
OTHER_MARK = r"(?i)^\s*((db|дб) ?)?\(?([cсz]|lin|лин)\)?\s*$"


@dataclass(frozen=True)
class Column:
    header: str
    meaning: str = "ignore"
    name: Name | None = None


@dataclass
class Table:
    """A format's description of its rows. `first` is the index of the first row of data in the sheet."""

    sheet: Sheet
    first: int
    columns: list[Column]
    format: str = "table"
    stamps: str | None = None
    interval_s: float | None = None
    began_s: float | None = None
    day_s: float | None = None
    day_first: bool = False
    serial_number: str | None = None
    stated: dict[str, float] = field(default_factory=dict)
    notices: list[Notice] = field(default_factory=list)
    # A pattern for the first cell of the line above the meter's own summary row.
    summary_follows: str | None = None
    # For a table rebuilt from another shape: where in the file each row came from.
    origins: list[int] | None = None
    turned: bool = False
    # What must be settled before the table is read.
    question: AmbiguousError | None = None

    @property
    def has_levels(self) -> bool:
        return any(is_level(column.meaning) for column in self.columns)

    def sample(self, index: int) -> list[str]:
        """The first filled cells of a column."""
        return [text for row in self.sheet.head[self.first :][:_SAMPLE_ROWS] if (text := cell(row, index))]


def columns_named(headers: Sequence[str], names: Sequence[Name | None] | None = None) -> list[Column]:
    settled = settle_bands([level_name(header) for header in headers] if names is None else names)
    return [
        Column(header, name.quantity, name) if name and name.quantity else Column(header, _role(header, name), name)
        for header, name in zip(headers, settled, strict=True)
    ]


def _role(header: str, name: Name | None) -> str:
    found = "" if name and (name.centre or name.statistic) else role(header)
    return "ignore" if found in {"", "frequency"} else found


def weighting_column(table: Table) -> int | None:
    """A free table's column of nothing but frequency weightings, such as A, C and Z, or dBA."""
    for index, column in enumerate(table.columns if table.format == "table" else ()):
        marks = table.sample(index) if column.meaning in {"label", "ignore"} else []
        if marks and all(re.match(A_MARK, text) or re.match(OTHER_MARK, text) for text in marks):
            # Points are named by letters too.
            is_named = _WEIGHTING.search(fold(column.header))
            if is_named or any(len(text) > 1 or text in "Zz" for text in marks):
                return index
    return None


def find_row(sheet: Sheet, *patterns: str) -> int | None:
    """The first row near the top in which each pattern matches a whole cell."""
    forms = [re.compile(source, re.IGNORECASE) for source in patterns]
    for index, row in enumerate(sheet.head[:80]):
        if all(any(map(form.fullmatch, row)) for form in forms):
            return index
    return None


def value_after(sheet: Sheet, label: str) -> str:
    """The next filled cell after the first cell that matches `label`."""
    form = re.compile(label, re.IGNORECASE)
    for row in sheet.head:
        for index, text in enumerate(row[:4]):
            if form.fullmatch(text):
                return next(filter(None, row[index + 1 :]), "")
    return ""


def is_band_row(row: Row) -> bool:
    """Whether the row's numbers are band centres, as in a header."""
    centres = []
    for text in row:
        if cells.number(text) is not None:
            name = level_name(text)
            if not (name and name.centre):
                return False
            centres.append(name.centre)
    if not centres:
        return False
    names = sum(bool(role(text) or ((name := level_name(text)) and name.symbol)) for text in row)
    high = any(float(centre) >= 125 for centre in centres)
    distinct = len(set(centres)) == len(centres)
    return (distinct and names > 1) or (
        high and ((distinct and names > 0 and len(centres) > 1) or is_spectrum(centres))
    )


def is_data(row: Row) -> bool:
    return any(map(cells.is_value, row)) and not is_band_row(row)


def _is_numbering(row: Row) -> bool:
    filled = [text for text in row if text]
    return len(filled) > 1 and filled == [str(number) for number in range(1, len(filled) + 1)]


def tables_in(sheet: Sheet, first_row: int | None = None) -> Iterator[Table]:
    """A table for each run of data rows near the top of the sheet, named by the rows just above it."""
    above: list[Row] = []
    parted = seen = False
    for index, row in enumerate(sheet.head):
        if index + 1 == first_row or (first_row is None and is_data(row) and not (above and _is_numbering(row))):
            if above or not seen or first_row:
                yield _table(sheet, index, above[-_MAX_HEADER_ROWS:])
            above, seen = [], True
        elif not any(row):
            parted = True
        elif not _is_numbering(row):
            above = [row] if parted and _names_something(row) else [*above, row]
            parted = False


def _names_something(row: Row) -> bool:
    return any(
        ((name := level_name(text)) and (name.symbol or name.centre or name.statistic)) or role(text) for text in row
    )


def _table(sheet: Sheet, first: int, above: list[Row]) -> Table:
    # Under the header may stand a subheading, or a first row with no values ("n/a").
    named = [i for i, row in enumerate(above) if sum(map(bool, row)) > 1 or len(row) == 1 == len(sheet.head[first])]
    named = [i for i in named if _names_something(above[i]) or any(map(level_name, above[i]))]
    if named and not (named[-1] < len(above) - 1 and sum(map(bool, above[-1])) > sum(map(bool, above[named[-1]]))):
        above = above[: named[-1] + 1 + any(map(_is_unit, above[named[-1] + 1] if named[-1] + 1 < len(above) else []))]
    width = max(map(len, above or sheet.head[first : first + _SAMPLE_ROWS]))
    left = min((index for row in above[-2:] for index, text in enumerate(row) if text), default=0)
    titles = [i for i, row in enumerate(above[:-1]) if not any(row[left + 1 :]) and any(above[-1][left + 1 :])]
    if width == 1:
        titles = [i for i in range(len(above) - 1) if _names_something(above[-1])]
    stacks = stacked(above[titles[-1] + 1 :] if titles else above, width)
    if sheet.separator == " " and stacks:
        stacks = _split_date_and_time(stacks, sheet.head[first])
    columns = columns_named([" ".join(stack) for stack in stacks], [_stacked_name(stack) for stack in stacks])
    for index, stack in enumerate(stacks):
        if len(stack) > 1 and not columns[index].name:
            columns[index] = replace(columns[index], meaning=_stacked_role(stack))
    table = Table(sheet, first, columns)
    settle_by_content(table)
    return table


def stacked(rows: list[Row], width: int) -> list[list[str]]:
    """Each column's header cells from the top down, with a merged group's name repeated over its columns."""
    stacks: list[list[str]] = [[] for _index in range(width)]
    for row in reversed(rows):
        group = ""
        for index, stack in enumerate(stacks):
            text = cell(row, index)
            # A row of units does not make the name above it a group's.
            has_own_name = any(_names_something([below]) or not _is_unit(below) for below in stack)
            group = (text or group) if has_own_name else ""
            if text or group:
                stack.insert(0, text or group)
    return stacks


def _is_unit(text: str) -> bool:
    return bool(re.fullmatch(r"(?i)\[.*\]|\(.*\)|(db|дб).{0,4}|-+", text))


def _stacked_name(stack: list[str]) -> Name | None:
    for depth in reversed(range(len(stack))):
        own = level_name(" ".join(stack[depth:]))
        if own and not own.centre and own.quantity and (own.statistic or own.symbol) and own.weighting:
            return None if is_not_measured(" ".join(stack[:depth])) else own
    return level_name(" ".join(stack))


def _stacked_role(stack: list[str]) -> str:
    for depth in reversed(range(len(stack))):
        if _is_unit(stack[depth]) or not role(stack[depth]):
            continue
        group = stack[depth - 1] if depth and role(stack[depth - 1]).startswith("end") else ""
        return _role(" ".join([group, *stack[depth:]]).strip(), None)
    return "ignore"


def _split_date_and_time(stacks: list[list[str]], row: Row) -> list[list[str]]:
    """Where spaces part the cells, a date and its time under one name arrive as two cells."""
    for index in range(min(len(stacks), len(row) - 1)):
        if len(row) == len(stacks) + 1 and cells.stamp(row[index]).day >= 0 and cells.stamp(row[index + 1]).clock >= 0:
            return [*stacks[:index], ["Date"], ["Time"], *stacks[index + 1 :]]
    return stacks


def _settle_lengths(table: Table) -> None:
    """A "measurement time" is a duration beside another time, or where its short values do not advance."""
    clocks = [index for index, column in enumerate(table.columns) if column.meaning == "time"]
    for index, column in enumerate(table.columns):
        if column.meaning == "time" and _MEASUREMENT_TIME.match(fold(column.header)):
            spans = [cells.duration(text) or 0 for text in table.sample(index)]
            stands_still = all(0 < span <= 3600 for span in spans) and spans != sorted(set(spans))
            if len(clocks) > 1 or stands_still:
                table.columns[index] = replace(column, meaning="duration")
        elif column.meaning == "elapsed_h" and all(re.fullmatch(r"\d\d?:\d\d", text) for text in table.sample(index)):
            table.columns[index] = replace(column, meaning="time")


def settle_by_content(table: Table) -> None:
    """Find dates and times under names that say nothing, and the column that names the readings."""
    _settle_lengths(table)
    meanings = {column.meaning for column in table.columns}
    for index, column in enumerate(table.columns):
        ranges = [cells.time_range(text) for text in table.sample(index)[:5]] if not column.name else []
        if sum(map(bool, ranges)) > len(ranges) / 2 and "time" not in meanings - {column.meaning}:
            table.columns[index] = replace(column, meaning="time")
            meanings.add("time")
            continue
        if column.meaning not in {"ignore", "time", "date"}:
            continue
        sample = table.sample(index)
        stamps = [cells.stamp(text) for text in sample[:10]]
        found = column.meaning
        if column.meaning != "ignore":
            if not any(character.isdigit() for text in sample for character in text):
                found = "ignore"
        elif role(column.header) or (not column.header and not sample) or column.name:
            continue
        elif sum(stamp.clock >= 0 for stamp in stamps) > len(stamps) / 2:
            # "С" before "По" is a start, though by its name alone it could be a weighting.
            taken = {"time"} if fold(column.header) == fold("с") else {"time", "end_time"}
            found = found if meanings & taken else "time"
        elif sum(stamp.day >= 0 for stamp in stamps) > len(stamps) / 2:
            found = "date" if "date" not in meanings else found
        elif "label" not in meanings and sample and not any(map(cells.is_value, sample)):
            found = "label"
        meanings.add(found)
        table.columns[index] = replace(column, meaning=found)
