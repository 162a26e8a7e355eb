"""A table's rows with the labels that cover them: their own, those filled down from above, and subheadings."""

import re
from collections import Counter
from dataclasses import dataclass, field
from itertools import groupby

import numpy as np

from measurements.meters import cells
from measurements.meters.layout import Table, is_band_row, is_numbering, weighting_column
from measurements.meters.lines import COUNTED
from measurements.meters.names import fold, level_name, split_name
from measurements.meters.options import FLAG_ROLES
from measurements.meters.roles import words
from measurements.meters.sheet import Row, cell

HEADING, IN_CELL = -1, -2
_SERIAL = re.compile(r"(\d{1,3})(?:[./-]\d?)?")
_FOOTNOTE = re.compile(r"(\*+|†|\d\))\s*[-–—:]?\s*(\S.*)")


@dataclass(frozen=True, eq=False)
class Label:
    """`names` is false for a remark and for a count of repeats. `source` is the entry in which the text stands."""

    text: str
    column: int
    source: "Entry"
    names: bool = True
    is_remark: bool = False
    is_place: bool = False


@dataclass(eq=False)
class Entry:
    """A row; in a long log, a stretch of rows with the same labels. `index` counts from the first row of data."""

    index: int
    cells: Row
    values: np.ndarray
    is_data: bool
    is_timed: bool = False
    size: int = 1
    number: int | None = None
    # The leftmost number of the row or of those above it, up to its dot; none if it counts repeats.
    serial: str = ""
    in_run: bool = False
    # Rows between two subheadings share a section.
    section: int = 0
    # Rows between two empty rows share a block.
    block: int = 0
    labels: list[Label] = field(default_factory=list)
    heading: str = ""
    role: str = ""
    why: str = ""
    kind: str = ""
    parts: tuple[str, ...] = ()

    @property
    def own(self) -> list[Label]:
        return [label for label in self.labels if label.source is self]

    @property
    def label(self) -> str:
        """What a person would call the row."""
        for labels in (self.own, self.labels[::-1]):
            for label in sorted(labels, key=lambda label: (not words.kind_of(label.text), not label.names)):
                return label.text
        return self.heading


def level_columns(table: Table) -> list[int]:
    """The columns whose figures make a row one of data: those that count, or else those that may."""
    for roles in (("reading",), COUNTED, ("unknown",)):
        if found := [index for index, column in enumerate(table.columns) if column.tag.role in roles]:
            return found
    return []


def entries_of(table: Table) -> list[Entry]:
    """The rows at the top of the sheet, from the one under the header."""
    levels = level_columns(table)
    entries: list[Entry] = []
    backgrounds = [index for index, column in enumerate(table.columns) if column.tag.role == "background"]
    clocks = clock_columns(table)
    top = table.first if table.header is None else table.header.stop
    for index, row in enumerate(table.sheet.head[top:], top - table.first):
        values = np.array([found.value if (found := cells.level(cell(row, i))) else np.nan for i in levels])
        is_data = index >= 0 and bool(np.isfinite(values).any() or any(cells.level(cell(row, i)) for i in backgrounds))
        values[np.abs(values) > 1000] = np.nan
        entry = Entry(index, row, values, is_data, any(_is_time(cell(row, i)) for i in clocks))
        if index >= 0 and not is_data and any(words.is_below_range(cell(row, i)) for i in levels):
            entry.is_data, entry.kind = True, "unbounded"
        entry.block = (entries[-1].block if entries else 0) + (not any(row))
        entries.append(entry)
    return entries


def clock_columns(table: Table) -> list[int]:
    not_times = {"ignore", "label", *FLAG_ROLES}
    return [i for i, c in enumerate(table.columns) if c.tag.role == "label" and c.meaning not in not_times]


def _is_time(text: str) -> bool:
    return text[:1].isdigit() or cells.is_value(text)


def find_structure(table: Table, entries: list[Entry]) -> None:
    """Sets each entry's labels and section, and whether it stands in a run. Repeated headers get their role."""
    levels = level_columns(table)
    texts = [i for i, c in enumerate(table.columns) if c.tag.role == "label" and c.meaning not in FLAG_ROLES]
    texts = [index for index in texts if index != weighting_column(table)]
    first_heading = _find_headings(table, entries, levels, texts)
    data = [entry for entry in entries if entry.is_data]
    _cover(entries, first_heading)
    for index in texts:
        _read_column(table, data, index, is_left=not levels or index < levels[0])
    _read_serials(table, data, [index for index in texts if levels and index < levels[0]])
    _read_stray_words(table, data)
    _read_marks(entries, levels)


def _read_serials(table: Table, data: list[Entry], texts: list[int]) -> None:
    index = next((i for i in texts if data and _SERIAL.fullmatch(cell(data[0].cells, i))), None)
    if index is None or index in clock_columns(table) or words.counts_repeats(table.columns[index].header):
        return
    serial = ""
    for entry in data:
        entry.serial = serial = found[1] if (found := _SERIAL.fullmatch(cell(entry.cells, index))) else serial


def _read_stray_words(table: Table, data: list[Entry]) -> None:
    """A "Фон" or a "Среднее" may be typed into a column of figures that is not read, such as speeds or counts."""
    for index, column in enumerate(table.columns):
        if column.tag.role == "ignore" and column.tag.why in {"unnamed", "other_quantity"}:
            for entry in data:
                if entry.size == 1 and (text := cell(entry.cells, index))[:1].isalpha() and words.kind_of(text):
                    entry.labels.append(Label(text, index, entry, names=False, is_remark=True))


def _find_headings(table: Table, entries: list[Entry], levels: list[int], texts: list[int]) -> list[str]:
    """Marks subheadings and repeated headers, and returns the subheading that stands in or above the first header."""
    headers = [table.sheet.head[index] for index in table.header or ()]
    stems = {(i, words.stem(cell(entry.cells, i))) for entry in entries if entry.is_data for i in texts}
    first: list[str] = []
    for entry in entries:
        row = entry.cells
        filled = [index for index, text in enumerate(row) if text]
        if (twin := _repeated(row, headers, levels)) is not None:
            entry.is_data, entry.role = False, "header"
            changed = [i for i in filled if fold(row[i]) != fold(cell(twin, i))]
            entry.heading = " ".join(split_name(row[i])[1] if i in levels else row[i] for i in changed[:1])
            first = first or [cell(twin, i) for i in changed[:1] if i not in levels] or table.title[-1:]
        elif entry.is_data and len(filled) > 2 and (is_numbering(row) or _repeats_bands(table, row, levels)):
            entry.is_data, entry.role = False, "header"
        elif not entry.is_data and filled and not entry.is_timed:
            said = [index for index in filled if not words.is_no_value(row[index])]
            is_reading = any(
                words.is_ordinal(row[i]) or ("#" in words.stem(row[i]) and (i, words.stem(row[i])) in stems)
                for i in (said if len(said) == 1 or set(filled) & set(levels) else said[-1:])
            )
            lacks_level = len(filled) > 1 and set(filled) & set(levels) and filled[0] not in levels
            if said and not is_reading and not _FOOTNOTE.fullmatch(row[said[0]]):
                is_header = len(said) > 1 and all(row[i][:1].isalpha() for i in said) and set(said) & set(levels)
                if is_header or not lacks_level:
                    entry.heading = " ".join(row[i] for i in said if not words.is_ordinal(row[i])).rstrip(":")
                    entry.kind = "foreign" if is_header and not words.is_place(row[said[0]]) else ""
    if not first and table.title and any(entry.heading for entry in entries) and _topic(table.title[-1]):
        first = [text for text in table.title[-1:] if len(text.split()) <= 3 and not words.kind_of(text)]
    return first


def _repeated(row: Row, headers: list[Row], levels: list[int]) -> Row | None:
    """The row of the header that this one repeats, if perhaps with another point's name."""
    for header in headers:
        filled = [index for index in levels if cell(header, index)]
        if filled and all(_same_name(cell(row, index), header[index]) for index in filled):
            return header
    return None


def _same_name(text: str, header: str) -> bool:
    if fold(text) == fold(header):
        return True
    name = level_name(split_name(text)[0]) if text[:1].isalpha() else None
    other = name and level_name(split_name(header)[0])
    return bool(name and other and name.quantity and name.quantity == other.quantity)


def _repeats_bands(table: Table, row: Row, levels: list[int]) -> bool:
    centres = [(index, name.centre) for index in levels if (name := table.columns[index].name) and name.centre][:3]
    return len(centres) > 1 and all(cells.number(cell(row, i)) == float(c) for i, c in centres) and is_band_row(row)


def _topic(text: str) -> str:
    if words.kind_of(text) or words.is_on(text):
        return "state"
    return "place" if words.is_place(text) and not words.period_of(text) else "period" if words.period_of(text) else ""


def _cover(entries: list[Entry], first: list[str]) -> None:
    """Subheadings in a row nest. The next ones replace as many of the innermost, or all from one on the same topic."""
    above = Entry(-(10**6), [], np.zeros(0), False)
    has_own = next((bool(entry.heading) for entry in entries if entry.heading or entry.is_data), False)
    stack = [Label(text, HEADING, above) for text in first if text and not has_own]
    new: list[Label] = []
    section = 0
    for entry in entries:
        if entry.heading:
            new.append(Label(entry.heading, HEADING, entry))
        elif entry.is_data:
            if new:
                keep = max(len(stack) - len(new), 0)
                topics = [_topic(label.text) for label in stack]
                if (topic := _topic(new[0].text)) and topic in topics:
                    # Under "Точка 1, Фон", a lone "Точка 2" replaces both.
                    keep = len(topics) - 1 - topics[::-1].index(topic) if len(new) == 1 else topics.index(topic)
                stack, new, section = stack[:keep] + new, [], section + 1
            entry.labels, entry.section = list(stack), section


def _read_column(table: Table, data: list[Entry], index: int, is_left: bool) -> None:
    column = table.columns[index]
    is_clock = index in clock_columns(table)
    header = _own_header(table, index)
    is_place = words.is_place(header) and not words.heads_remarks(header) and not is_clock
    # "Точка 1" above a column of numbers names one point, and they count its repeats.
    is_place = is_place and not any(map(str.isdigit, header))
    heads_groups = is_place or (words.heads_groups(header) and not words.is_place(header))
    typed = words.without_dittos([cell(entry.cells, index) for entry in data])
    typed = words.ticks_as_labels(column.header, typed) or typed
    texts = []
    for entry, text in zip(data, typed, strict=True):
        entry.in_run |= entry.is_timed
        if (words.is_no_value(text) and not re.search(r"[∑±]", text)) or (is_clock and _is_time(text)):
            text = ""
        elif words.is_ordinal(text) or (cells.is_value(text) and not words.is_hours(text)):
            entry.in_run |= is_left
            if is_left and text.rstrip(".)").isdecimal() and len(text) < 6:
                entry.number = int(text.rstrip(".)"))
            text = _point_name(header, text) if is_place and (is_left or words.is_ordinal(text)) else ""
        texts.append(text)
    if sum(map(words.is_weekday, texts)) > max(sum(map(bool, texts)) / 2, 1):
        texts = ["" if words.is_weekday(text) else text for text in texts]
    plain = [text for text in texts if text and not words.kind_of(text)]
    names = not is_clock and _names_groups(table, column.header, texts, is_left)
    is_remark = not (is_left or names or is_clock)
    numbered = Counter(words.stem(text) for text in set(plain) if "#" in words.stem(text) and not words.is_hours(text))
    # A label covers several rows if the next cell repeats it or is empty. Like labels are judged together.
    covers: Counter[str] = Counter()
    for text, following, said in zip(texts, [*texts[1:], None], [*typed[1:], ""], strict=False):
        covers[words.stem(text)] += 1 if following == text or (following == "" and not said.isdecimal()) else -1
    has_repeats = is_left and not is_remark and sum(words.is_repeat(text) for text in plain) > 1
    last = None
    for entry, text in zip(data, texts, strict=True):
        # Only an empty cell is filled down, but "Фон" may stand for the first number of its series.
        is_number = not text and any(map(str.isdigit, cell(entry.cells, index)))
        if last and (last.source.section != entry.section or (is_number and not words.says_background(last.text))):
            last = None
        if text:
            is_numbered = numbered[words.stem(text)] > 1
            entry.in_run |= (is_numbered or ("#" in words.stem(text) and words.is_repeat(text))) and not is_remark
            # "Замер 2", or any numbered label that never covers a second row, counts repeats and names no group.
            is_single = covers[words.stem(text)] < 0
            counts = (words.is_repeat(text) and is_single) or (is_numbered and is_single and not words.is_known(text))
            counts = counts or (is_numbered and is_single and words.numbers_a_noise(text))
            counts = counts and not (heads_groups and not words.is_repeat(text)) and not words.kind_of(text)
            # A letter that covers several rows names them.
            is_name = is_place or words.is_known(text) or (len(text) == 1 and not is_single)
            is_name = is_name or (words.is_degree(text) and words.heads_settings(header))
            counts = counts or (not is_name and _only_says_measured(text))
            last = Label(text, index, entry, names and not counts, is_remark, is_place)
            entry.labels.append(last)
            # Among "Замер 1", "Замер 2", a row with another name is outside the run, though the sheet numbers it too.
            if has_repeats and not (is_numbered or words.is_repeat(text) or entry.is_timed):
                entry.in_run = False
            if counts and words.period_of(text):
                entry.labels.append(Label(_period_word(text), index, entry, names))
        elif last and (last.names or words.kind_of(last.text) in {"background", "off", "limit"}):
            entry.labels.append(last)


def _own_header(table: Table, index: int) -> str:
    """A "Кухня" merged over both "№" and a level names their block, and does not make the numbers kitchens."""
    column = table.columns[index]
    over_levels = {text for other in table.columns if other.tag.role in COUNTED for text in other.stack[:-1]}
    is_covered = len(column.stack) > 1 and column.stack[0] in over_levels
    return " ".join(column.stack[1:]) if is_covered else column.header


def _point_name(header: str, number: str) -> str:
    noun = "Точка" if fold("точ") in fold(header) else re.sub(r"(?i)\b(no|номер|number)\b\.?|#", "", header).strip()
    return f"{noun} {number.rstrip('.')}"


def _period_word(text: str) -> str:
    return next((word for word in re.findall(r"[^\W\d]+", text) if words.period_of(word)), text)


def _only_says_measured(text: str) -> bool:
    rest = split_name(text)[1]
    return not words.kind_of(rest) and all(words.is_measured(word) or len(word) < 3 for word in rest.split())


def _names_groups(table: Table, header: str, texts: list[str], is_left: bool) -> bool:
    """Whether a column of text names the rows, as against remarking on a few of them."""
    filled = [text for text in texts if text]
    if not filled or not texts[0]:
        return is_left and not words.heads_remarks(header) and not table.is_log
    if words.heads_groups(header) and not words.heads_remarks(header):
        return True
    lengths = [len(list(run)) for _text, run in groupby(np.maximum.accumulate(_starts(texts)))]
    told = [
        words.is_on(text) or words.period_of(text) or words.kind_of(text) in {"background", "off"} for text in filled
    ]
    if table.is_log or not is_left or words.heads_remarks(header):
        in_runs = len(lengths) > 1 and (min(lengths) > 1 or not table.sheet.is_short)
        is_full = len(filled) == len(texts)
        return all(told) or (in_runs and (all(map(words.is_place, filled)) or (is_full and any(told))))
    return True


def _starts(texts: list[str]) -> list[int]:
    """Each row's position if it brings a new text, and else 0."""
    starts, last = [], ""
    for position, text in enumerate(texts):
        starts.append(position if text and text != last else 0)
        last = text or last
    return starts


def _read_marks(entries: list[Entry], levels: list[int]) -> None:
    """A remark in a level's cell, or the footnote that it points to, is a remark on the row."""
    notes = {}
    for entry in entries:
        if not entry.is_data and (note := _FOOTNOTE.fullmatch(" ".join(filter(None, entry.cells)))):
            notes[note[1].strip(")")], entry.kind = note[2], "footnote"
    for entry in entries:
        marked = [found for i in levels if (found := cells.level(cell(entry.cells, i)))] if entry.is_data else []
        remarks = [notes.get(found.remark, found.remark) for found in marked]
        if any(remarks):
            text = next(filter(None, remarks))
            # A remark on one of several repeats says nothing of the others.
            entry.labels.append(Label(text, IN_CELL, entry, names=False, is_remark=True))
            entry.kind = "partly" if not all(remarks) else entry.kind
