"""Lays a judged table out with one reading in each row, and tags each row of its body."""

from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from measurements.meters import limits
from measurements.meters.body import Body
from measurements.meters.cells import clean
from measurements.meters.layout import Column, Table
from measurements.meters.lines import COUNTED, Tag
from measurements.meters.log import Group
from measurements.meters.options import Options
from measurements.meters.roles import words
from measurements.meters.roles.answers import line, question, row_key
from measurements.meters.roles.groups import groups_of
from measurements.meters.roles.rows import judge_rows
from measurements.meters.roles.structure import Entry, clock_columns, entries_of, level_columns
from measurements.meters.sheet import Row, Sheet, cell

# In a long log, a column whose text changes more often than this holds remarks or ids, and no labels.
_MAX_STRETCHES = 500


@dataclass
class Tagged:
    """Row i of the body has `tags[which[i]]` and belongs to `groups[which[i]]`."""

    tags: list[Tag]
    groups: list[Group | None]
    which: np.ndarray

    def rows(self, *roles: str, why: tuple[str, ...] = ()) -> np.ndarray:
        found = [(not roles or tag.role in roles) and (not why or tag.why in why) for tag in self.tags]
        return np.array(found, bool)[self.which] if len(found) > 1 else np.full(len(self.which), found[0])

    def numbered(self, counted: np.ndarray) -> tuple[list[Group], np.ndarray | None]:
        """The groups that have counted rows, and each row's place among them; None if there is but one."""
        used = np.unique(self.which[counted]).tolist() if len(self.tags) > 1 else [0]
        places = {group: at for at, group in enumerate(dict.fromkeys(self.groups[i] or Group() for i in used))}
        if len(places) == 1:
            return list(places), None
        return list(places), np.array([places.get(group or Group(), -1) for group in self.groups], np.int32)[self.which]


def tag_of(entry: Entry) -> Tag:
    is_note = not (entry.is_data or entry.role) and (entry.heading or entry.kind == "footnote")
    return Tag(entry.role, "note" if is_note else entry.why, entry.label, entry.parts)


def unfolded(table: Table, options: Options) -> Table:
    """A short table with its rows tagged. Readings and backgrounds that run across a row get rows of their own."""
    entries = _judged(table, entries_of(table), options)
    tags = [tag_of(entry) for entry in entries if entry.index >= 0]
    series: dict[tuple[str, tuple[str, ...], int], dict[str, int]] = {}
    for index, column in sorted(enumerate(table.columns), key=lambda pair: pair[1].tag.role != "reading"):
        if column.tag.role in COUNTED and column.tag.quantity:
            series.setdefault(column.tag.series, {})[column.tag.quantity] = index
    if len(series) < 2:
        parts = next(iter(series))[1] if series else ()
        return replace(table, tags=[replace(tag, parts=tag.parts + parts) for tag in tags])
    slots = {quantity: index for found in reversed(series.values()) for quantity, index in found.items()}
    limits.check("levels", len(tags) * len(series) * len(table.columns), limits.MAX_PIVOT_ROWS * 10)
    rows: list[Row] = []
    new_tags, origins = [], []
    for index, (row, tag) in enumerate(zip(table.sheet.head[table.first :], tags, strict=True)):
        for position, ((role, parts, _repeat), found) in enumerate(series.items()):
            texts = {slot: cell(row, found[name]) if name in found else "" for name, slot in slots.items()}
            is_filled = any(character.isalnum() for text in texts.values() for character in text)
            if (is_filled and tag.role in COUNTED) or (position == 0 and tag.role not in COUNTED):
                rows.append([texts.get(i, cell(row, i)) for i in range(max(len(row), len(table.columns)))])
                own = role if tag.role == "reading" else tag.role
                # A total of one column among several states nothing about the whole.
                why = "named" if tag.why == "summary" else tag.why
                new_tags.append(Tag(own, why, tag.label, tag.parts + parts))
                origins.append(table.number_of(index))
    meanings = {index: quantity for quantity, index in slots.items()}
    columns = [
        replace(column, meaning=meanings.get(index, "ignore")) if column.tag.role in COUNTED else column
        for index, column in enumerate(table.columns)
    ]
    sheet = Sheet.of_rows([[column.header for column in columns], *rows], table.sheet.name)
    sparse = frozenset(quantity for quantity in slots if any(quantity not in found for found in series.values()))
    return replace(
        table,
        sheet=sheet,
        first=1,
        header=None,
        columns=columns,
        origins=origins,
        tags=new_tags,
        sparse=sparse,
        unfolded=True,
    )


def tagged(table: Table, body: Body, options: Options, has_number: np.ndarray) -> Tagged:
    if table.tags is not None:
        tags = [*table.tags, Tag()]
        return Tagged(tags, groups_of(tags), np.minimum(np.arange(len(body.row)), len(table.tags)))
    entries = _stretches(table, body, has_number)
    above = [entry for entry in entries_of(table) if entry.index < 0] if len(entries) > 1 else []
    if len(entries) == 1 and not any(entries[0].cells):
        tags = [Tag("reading", "run")]
    else:
        tags = [tag_of(entry) for entry in _judged(table, above + entries, options)[len(above) :]]
    return Tagged(
        tags, groups_of(tags), np.repeat(np.arange(len(entries), dtype=np.int32), [entry.size for entry in entries])
    )


def _judged(table: Table, entries: list[Entry], options: Options) -> list[Entry]:
    judge_rows(table, entries, options)
    if unknown := [entry for entry in entries if entry.role == "unknown" and entry.is_data]:
        raise question([line(row_key(table, entry.index), tag_of(entry)) for entry in unknown])
    return entries


def _stretches(table: Table, body: Body, has_number: np.ndarray) -> list[Entry]:
    """A long log as stretches of rows with the same labels. One with no labels is one stretch, and costs nothing."""
    count = len(body.row)
    starts, labels = np.zeros(count, bool), {}
    clocks = clock_columns(table)
    for index, series in body.texts.items():
        if index >= body.width or table.columns[index].tag.role != "label":
            continue
        if (found := _words(series, index in clocks, table.columns[index])) is not None:
            changes = found.ne_missing(found.shift()).to_numpy()
            if changes.sum() <= _MAX_STRETCHES:
                labels[index] = found
                starts |= changes
    starts[0] = True
    if labels:
        # A subheading may stand in the column of the labels, above rows that leave it empty.
        is_text = np.logical_or.reduce([series.is_not_null().to_numpy() for series in labels.values()]) & ~has_number
        if (edges := np.diff(is_text, prepend=False)).sum() <= _MAX_STRETCHES:
            starts |= edges
    firsts = np.flatnonzero(starts).tolist()
    levels = [body.levels[table.columns[index].meaning] for index in level_columns(table)]
    entries = []
    for start, stop in zip(firsts, [*firsts[1:], count], strict=True):
        row = [clean(labels[index][start] or "") if index in labels else "" for index in range(body.width)]
        values = np.array([_typical(values[start:stop]) for values in levels]) if labels else np.zeros(len(levels))
        is_timed = any((body.texts[i][start] or "").strip()[:1].isdigit() for i in clocks if i in body.texts)
        entry = Entry(start, row, values, bool(has_number[start:stop].any()), is_timed, stop - start)
        entry.in_run = entry.size > 2
        entries.append(entry)
    return entries


def _words(series: pl.Series, is_clock: bool, column: Column) -> pl.Series | None:
    """The column's labels, with null for numbers and times; None if it has none."""
    # Digits sort before letters, so the greatest text shows at little cost whether any cell is a word.
    greatest = series.max()
    if greatest is None or (is_clock and str(greatest)[:1].isdigit()):
        return None
    is_point = not is_clock and column.meaning == "ignore" and words.is_place(column.header)
    found = series.str.strip_chars()
    is_word = found.str.contains(r"^\W*\p{L}" if is_clock else r"\w" if is_point else r"\p{L}").fill_null(False)
    return found.set(~is_word, None) if is_word.any() else None


def _typical(values: np.ndarray) -> float:
    known = values[np.abs(values) < 1000]
    return round(float(np.median(known)), 2) if len(known) else np.nan
