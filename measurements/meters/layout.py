"""Where a table stands in a sheet, and what each of its columns means."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from measurements.meters import cells
from measurements.meters.errors import AmbiguousError
from measurements.meters.lines import Tag
from measurements.meters.names import Name, fold, is_not_measured, level_name, pattern, role, settle_bands
from measurements.meters.notices import Notice
from measurements.meters.quantities import is_level, is_spectrum
from measurements.meters.roles import words
from measurements.meters.sheet import Row, Sheet, cell

_MAX_HEADER_ROWS = 4
_SAMPLE_ROWS = 50
_LOG_ROWS = 30
_SEVERAL = re.compile(r"\d\d[.,]\d([;/, ]{1,3}\d\d[.,]\d)+;?")
_DECIBELS = re.compile(r"(?i)\b(db|дб)")
_WEIGHTING = pattern(r"weight|filter|коррекц|фильтр|шкала")
_MEASUREMENT_TIME = pattern(r"meas(\.|urement|uring)[ _]?time|время (измерени|замера)")
A_MARK = r"(?i)^\s*((db|дб) ?)?\(?[aа]\)?\s*$"
OTHER_MARK = r"(?i)^\s*((db|дб) ?)?\(?([cсz]|lin|лин)\)?\s*$"


@dataclass(frozen=True)
class Column:
    """`stack` is the header's cells from the top down. `origin` is its number in the file, if the table was rebuilt."""

    header: str
    meaning: str = "ignore"
    name: Name | None = None
    stack: tuple[str, ...] = ()
    origin: int = 0
    tag: Tag = field(default_factory=Tag)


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
    # The header's rows in the sheet (None once rebuilt) and in the file, and the lines of text above them.
    header: range | None = None
    header_in_file: Sequence[int] = ()
    title: list[str] = field(default_factory=list)
    # By their numbers in the file.
    hidden_rows: frozenset[int] = frozenset()
    hidden_columns: frozenset[int] = frozenset()
    # Where rows are named Leq, Lmax and so on: why each row of another quantity is not read.
    rows_name_levels: bool = False
    other_rows: dict[int, str] = field(default_factory=dict)
    # Once a short table is judged: each row's role, and the levels that only some of its readings have.
    tags: list[Tag] | None = None
    sparse: frozenset[str] = frozenset()
    # Whether readings that ran across a row were given rows of their own.
    unfolded: bool = False

    @property
    def is_log(self) -> bool:
        """Whether a machine wrote the rows, so that they need no evidence beyond their times."""
        is_timed = any(column.meaning.startswith(("time", "elapsed")) for column in self.columns)
        return not self.sheet.is_short or (is_timed and len(self.sheet.head) - self.first > _LOG_ROWS)

    def number_of(self, index: int) -> int:
        """The number in the file of a row, counted from the first row of data; a column's, if the table is turned."""
        return self.origins[index] if self.origins else self.first + index + 1

    def hides_row(self, index: int) -> bool:
        return self.number_of(index) in (self.hidden_columns if self.turned else self.hidden_rows)

    def hides_column(self, index: int) -> bool:
        number = self.columns[index].origin or (0 if self.turned else index + 1)
        return number in (self.hidden_rows if self.turned else self.hidden_columns)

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
    has_value = any(cells.is_value(text) or cells.level(text) or _SEVERAL.fullmatch(text) for text in row if text)
    return has_value and not is_band_row(row)


def is_numbering(row: Row) -> bool:
    """Whether the row's only numbers count columns or repeats: 1, 2, 3, perhaps several times over."""
    last = runs = 0
    for text in (text.removesuffix(".") for text in row):
        if text == str(last + 1) or (text == "1" and last > 1):
            last, runs = int(text), runs + (text == "2")
        elif text and (cells.is_value(text) or cells.level(text)):
            return False
    return last > 1 and runs > 0


def _counts_columns(row: Row, header: Row) -> bool:
    """A row of column numbers begins where the header does; one that numbers repeats begins further right."""
    filled = [index for index, text in enumerate(row) if text]
    return [row[i] for i in filled] == [str(n + 1) for n in range(len(filled))] and not any(header[: filled[0]])


def tables_in(sheet: Sheet, first_row: int | None = None) -> Iterator[Table]:
    """A table for each run of data rows near the top of the sheet, named by the rows just above it."""
    above: list[int] = []
    parted = seen = False
    for index, row in enumerate(sheet.head):
        counts = is_numbering(row) and bool(above or not row[0].isdigit())
        if index + 1 == first_row or (first_row is None and not counts and is_data(row)):
            if above or not seen or first_row:
                yield _table(sheet, index, above)
            above, seen = [], True
        elif not any(row):
            parted = True
        elif not (
            counts
            and above
            and all(_counts_columns(row, sheet.head[i]) for i in above[-2:] if _filled(sheet.head[i]) > 1)
            and _counts_columns(row, [])
        ):
            is_subheading = _filled(row) == 1 and above and _filled(sheet.head[above[-1]]) > 1
            above = [index] if parted and _names_something(row) and not is_subheading else [*above, index]
            parted = False


def _filled(row: Row) -> int:
    return sum(map(bool, row))


def _names_something(row: Row) -> bool:
    return any(
        ((name := level_name(text)) and (name.symbol or name.centre or name.statistic)) or role(text) for text in row
    )


def _header_rows(sheet: Sheet, first: int, above: list[int]) -> list[int]:
    """Under the header may stand subheadings, or a first row with no values ("n/a"); above it, titles."""
    above = above[-3 * _MAX_HEADER_ROWS :]
    rows = [sheet.head[index] for index in above]
    named = [i for i, row in enumerate(rows) if _filled(row) > 1 or len(row) == 1 == len(sheet.head[first])]
    named = [
        i
        for i in named
        if _names_something(rows[i])
        or any(level_name(text) or _DECIBELS.search(text) for text in rows[i])
        or is_numbering(rows[i])
    ]
    wide = [i for i, row in enumerate(rows) if _filled(row) >= _filled(sheet.head[first]) > 1]
    if not named and wide and not any(any(row[1:]) for row in rows[wide[-1] + 1 :]):
        named = wide
    if named:
        last = named[-1]
        # The header's lowest row may name nothing by itself: "день", "ночь". It begins under the levels.
        while last + 1 < len(rows) and (
            any(map(_is_unit, rows[last + 1]))
            or _filled(rows[last + 1]) > _filled(rows[last])
            or _names_parts(rows[last + 1], rows[last])
        ):
            last += 1
        above, rows = above[: last + 1], rows[: last + 1]
    while len(rows) > 1 and _is_subheading(rows[-1], rows[-2]):
        above, rows = above[:-1], rows[:-1]
    above, rows = above[-_MAX_HEADER_ROWS:], rows[-_MAX_HEADER_ROWS:]
    left = min((index for row in rows[-2:] for index, text in enumerate(row) if text), default=0)
    titles = [i for i, row in enumerate(rows[:-1]) if not any(row[left + 1 :]) and any(rows[-1][left + 1 :])]
    if max(map(len, rows), default=0) == 1:
        titles = [i for i in range(len(rows) - 1) if _names_something(rows[-1])]
    return above[titles[-1] + 1 :] if titles else above


def _is_subheading(row: Row, header: Row) -> bool:
    """A period or a role alone in the first cell, under a header that names a level further right."""
    is_alone = bool(cell(row, 0)) and _filled(row) == 1 and any(map(level_name, header[1:]))
    return is_alone and bool(words.period_of(row[0]) or words.kind_of(row[0]))


def _names_parts(row: Row, header: Row) -> bool:
    """Whether the row has several names, some of them under a merged cell of the header."""
    return _filled(row) > 1 and any(text[:1].isalnum() and not cell(header, index) for index, text in enumerate(row))


def _table(sheet: Sheet, first: int, above: list[int]) -> Table:
    header = _header_rows(sheet, first, above)
    rows = [sheet.head[index] for index in header]
    stacks = stacked(rows, max(map(len, rows or sheet.head[first : first + _SAMPLE_ROWS])))
    if sheet.separator == " " and stacks:
        stacks = _split_date_and_time(stacks, sheet.head[first])
    columns = columns_named([" ".join(stack) for stack in stacks], [_stacked_name(stack) for stack in stacks])
    for index, stack in enumerate(stacks):
        meaning = _stacked_role(stack) if len(stack) > 1 and not columns[index].name else columns[index].meaning
        columns[index] = replace(columns[index], meaning=meaning, stack=tuple(stack))
    span = range(header[0], header[-1] + 1) if header else range(first, first)
    title = title_of(sheet.head[span.stop : first] + sheet.head[: span.start])
    table = Table(sheet, first, columns, header=span, header_in_file=header, title=title)
    settle_by_content(table)
    return table


def title_of(rows: list[Row]) -> list[str]:
    return [" ".join(filter(None, row)) for row in rows if any(row)]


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


def _names_periods(header: str, texts: list[str]) -> bool:
    """Whether "07:00–23:00" only says "day", and is no reading's length: it comes again, or is a "time of day"."""
    is_named = len(set(texts)) < len(texts) or fold("суток") in fold(header)
    return is_named and all(map(words.is_hours, texts))


def settle_by_content(table: Table) -> None:
    """Find dates and times under names that say nothing, and the column that names the readings."""
    _settle_lengths(table)
    meanings = {column.meaning for column in table.columns}
    for index, column in enumerate(table.columns):
        ranges = [cells.time_range(text) for text in table.sample(index)[:5]] if not column.name else []
        if any(ranges) and _names_periods(column.header, table.sample(index)):
            table.columns[index] = replace(column, meaning="label")
            continue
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
